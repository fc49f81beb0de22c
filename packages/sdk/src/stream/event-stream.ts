/** The tokens that a reply used. */
export interface Usage {
  promptTokens: number;
  completionTokens: number;
  totalTokens: number;
}

/** A whole streamed reply. */
export interface FinalReply {
  text: string;
  /** Absent where the server does not report it. */
  usage: Usage | undefined;
}

/**
 * The events of one reply, to be read once with `for await`. The loop ends normally only if the reply is whole.
 * Leaving it early closes the connection.
 */
export interface EventStream<Event> extends AsyncIterable<Event> {
  /** Reads whatever is left, and gives the whole text and the usage. It also works after the loop. */
  final(): Promise<FinalReply>;
  /** Closes the connection. Call it for a stream that you will not read. */
  close(): void;
}
