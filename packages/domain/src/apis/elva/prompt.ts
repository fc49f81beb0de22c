import type { Agent } from '../../directory/agent.ts';
import type { PromptMessage } from '../../ports/model.ts';
import type { Conversation, Entry } from './records.ts';

export interface PromptParts {
  agent: Agent;
  conversation: Conversation;
  /** The system message for this turn alone. */
  systemMessage: string | undefined;
  /** The transcript, with the user's new message. */
  entries: Entry[];
}

/** System messages come first, from the most lasting to the least, since some providers take them nowhere else. */
export function promptFor({ agent, conversation, systemMessage, entries }: PromptParts): PromptMessage[] {
  const { metadata } = conversation;
  const context = Object.keys(metadata).length > 0 ? `CONVERSATION METADATA: ${JSON.stringify(metadata)}` : undefined;
  const system = [agent.instructions, conversation.systemMessage, context, systemMessage].flatMap(
    (content): PromptMessage[] => (content ? [{ role: 'system', content }] : []),
  );
  return [...system, ...entries.filter(({ role }) => role !== 'system').map(replay)];
}

function replay(entry: Entry): PromptMessage {
  const { role, content } = entry;
  switch (role) {
    case 'admin':
      return { role: 'user', content: `[ADMIN MESSAGE - ${entry.username}] ${content}` };
    case 'assistant':
      return { role, content, ...(entry.toolCalls && { toolCalls: entry.toolCalls, thinking: entry.thinking }) };
    case 'tool':
      return { role, content, callId: entry.callId, name: entry.name };
    default:
      return { role, content };
  }
}
