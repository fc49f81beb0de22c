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
  /** The text of the events read so far. It stays after an abort or a failure. */
  readonly text: string;
  /** Reads whatever is left, and gives the whole text and the usage. It also works after the loop. */
  final(): Promise<FinalReply>;
  /** Closes the connection. Call it for a stream that you will not read. */
  close(): void;
  /**
   * The unread events as a response of server-sent events, for a backend to pass on. The vendor is read no faster
   * than the response is, and cancelling the response closes the stream. `readStream` reads it back.
   */
  toResponse(): Response;
}
