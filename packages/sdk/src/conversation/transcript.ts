import type { ConversationMessage } from './types.ts';

/** Whether a turn that ends in this message has a whole reply. */
export const isAnswered = (last: ConversationMessage | undefined): boolean =>
  last?.role === 'assistant' && !last.incomplete;

/**
 * Leaves out a turn without a whole reply whose question is asked again next, which is how a retry is stored where
 * nothing can be removed. Replies without text, such as a lone tool call, go too.
 */
export function withoutRetries(stored: ConversationMessage[]): ConversationMessage[] {
  const kept: ConversationMessage[] = [];
  let question = -1;
  for (const message of stored) {
    if (message.role === 'user') {
      if (kept[question]?.text === message.text && !isAnswered(kept.at(-1))) kept.length = question;
      question = kept.length;
    }
    kept.push(message);
  }
  return kept.filter(({ role, text }) => text || role === 'user');
}
