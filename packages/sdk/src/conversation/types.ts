import type { RequestOptions } from '../core/options.ts';
import type { EventStream, Usage } from '../stream/event-stream.ts';

export type Vendor = 'elva' | 'soat' | 'velents' | 'domus';

/** The next piece of the reply. The pieces, joined, are its whole text, with a blank line between its parts. */
export interface TextEvent {
  type: 'text';
  text: string;
  /** The vendor's own event, result or message. */
  raw: unknown;
}

/** The agent uses a tool. */
export interface ToolEvent {
  type: 'tool';
  /** The call's id. An event with the id of an earlier one tells more about the same call. */
  id: string;
  name: string;
  /** The arguments, where the vendor shows them. */
  input?: unknown;
  /** The result, where the vendor shows it. */
  output?: unknown;
  /** The vendor does not run this tool, and waits for you to. */
  requiresAction?: boolean;
  /** The vendor's own event, call or card. */
  raw: unknown;
}

/** The reply is whole. Nothing follows. */
export interface DoneEvent {
  type: 'done';
  /** Absent where the vendor does not report it. */
  usage?: Usage | undefined;
  /** The vendor's own last event or result. */
  raw: unknown;
}

/** One event of a reply. A failure is thrown, and is not an event. */
export type ConversationEvent = TextEvent | ToolEvent | DoneEvent;

/** A stored message. */
export interface ConversationMessage<Raw = unknown> {
  /** The vendor's id. Elva has none, so there it is the message's place in the transcript. */
  id: string;
  /** A human operator counts as `assistant`. */
  role: 'user' | 'assistant' | 'system';
  text: string;
  /** It is a reply that failed, was stopped, or is still being written. */
  incomplete?: boolean;
  /** The vendor's own message. */
  raw: Raw;
}

/** The options of `send` and `retry`. */
export interface SendOptions<Body = never> extends RequestOptions {
  /** More fields for the vendor's own request, such as Elva's `customTools` or SOAT's `model`. */
  body?: Body | undefined;
}

/** What every conversation can do. Velents' can do no more, since people answer there in their own time. */
export interface BaseConversation<RawMessage = unknown, Body = never> {
  /** The vendor's id, with which to go on later. Domus gives one with the first message. */
  readonly id: string | undefined;
  /**
   * Sends the user's message, and resolves to the reply as soon as the vendor has taken it. Aborting the signal,
   * closing the reply or leaving its loop stops the reply.
   */
  send(text: string, options?: SendOptions<Body>): Promise<EventStream<ConversationEvent>>;
  /** The stored messages, oldest first. */
  messages(options?: RequestOptions): Promise<ConversationMessage<RawMessage>[]>;
}

/** A conversation with an agent that replies to each message. */
export interface Conversation<RawMessage = unknown, Body = never> extends BaseConversation<RawMessage, Body> {
  /**
   * Asks again for the reply to the last message, which `messages` goes on to show once. A reply that failed or was
   * stopped can be retried anywhere. Only SOAT can replace a whole one, and the others throw.
   */
  retry(options?: SendOptions<Body>): Promise<EventStream<ConversationEvent>>;
  /** Stops the reply that is under way, if there is one. Its loop ends, and its `text` stays. */
  stop(): Promise<void>;
}
