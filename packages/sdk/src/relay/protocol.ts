import type { ConversationMessage } from '../conversation/types.ts';

/** The query parameter that names the conversation. */
export const ID_PARAMETER = 'conversation';

/** The response headers that tell the browser whom it talks to. The id is percent-encoded. */
export const ID_HEADER = 'turnwise-conversation';
export const VENDOR_HEADER = 'turnwise-vendor';

/** The answer to a GET. */
export interface Transcript {
  messages: ConversationMessage[];
}

/** The body of a POST, whose answer is the reply's events. */
export type Question = { text: string } | { retry: true };
