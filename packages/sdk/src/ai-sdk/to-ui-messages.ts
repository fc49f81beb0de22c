import type { UIMessage } from 'ai';
import type { ConversationMessage } from '../conversation/types.ts';

/**
 * Stored messages as the `messages` of `useChat`, to show a conversation again after a reload. The parts of one reply
 * become one message, as they were while it arrived. System messages are left out.
 */
export function toUIMessages(messages: readonly ConversationMessage[]): UIMessage[] {
  const shown: UIMessage[] = [];
  for (const { id, role, text } of messages) {
    const previous = shown.at(-1);
    if (role === 'assistant' && previous?.role === role) previous.parts.push({ type: 'text', text });
    else if (role !== 'system') shown.push({ id, role, parts: [{ type: 'text', text }] });
  }
  return shown;
}
