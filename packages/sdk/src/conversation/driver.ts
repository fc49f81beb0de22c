import type { RequestOptions } from '../core/options.ts';
import type { ConversationEvent, ConversationMessage, SendOptions } from './types.ts';

/** The vendor's work on one message. */
export interface Turn {
  /** `null` says that a new part of the reply begins. They must end when the signal aborts. */
  events: AsyncIterable<ConversationEvent | null> | Iterable<ConversationEvent>;
  /** Stops the work, where aborting a request does not. */
  interrupt?(): Promise<void>;
}

export type TurnOptions = SendOptions<object> & { signal: AbortSignal };

/** What differs between vendors. A driver imports only the types of its vendor's client, and so ships none of it. */
export interface Driver {
  vendor: string | undefined;
  id: string | undefined;
  /** What the vendor answered when the conversation was made or found. */
  raw?: unknown;
  /** Resolves once the vendor has taken the message. */
  send(text: string, options: TurnOptions): Promise<Turn>;
  /** Replaces whatever answers the last stored message, for a vendor that can. */
  regenerate?: ((options: TurnOptions) => Promise<Turn>) | undefined;
  /** Stops a turn that was begun elsewhere, for a vendor that can. */
  interrupt?(): Promise<void>;
  messages(options?: RequestOptions): Promise<ConversationMessage[]>;
}

/** The settings of `openConversation`, as a driver sees them. The other fields go to the vendor as they are. */
export interface Opening {
  id?: string | null | undefined;
  agentId?: string | null | undefined;
  signal?: AbortSignal | undefined;
}
