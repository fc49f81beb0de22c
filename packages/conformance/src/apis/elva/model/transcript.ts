import type { TranscriptMessage } from '../../../generated/elva/types.gen.ts';
import type { Entry } from './conversation.ts';

/** A stored message whose role and text could be read. */
export type Message = TranscriptMessage & { role: string; content: string };

export const isInternal = ({ role }: TranscriptMessage): boolean => role === 'system' || role === 'tool';

/** The messages of the default view. An assistant message that only calls a tool has no text, and may be left out. */
export function spoken(messages: Message[]): Message[] {
  return messages.filter((message) => !isInternal(message) && (message.role !== 'assistant' || message.content.trim()));
}

/** One message for each entry of the model: a turn's assistant messages as one, and no greeting of the agent's. */
export function grouped(messages: Message[]): Message[] {
  const groups: Message[] = [];
  for (const message of messages) {
    const last = groups.at(-1);
    if (message.role !== 'assistant' || (last && last.role !== 'assistant')) groups.push({ ...message });
    else if (last) last.content += `\n\n${message.content}`;
  }
  return groups;
}

/** Whether a text is these parts, with any whitespace around each. */
function consistsOf(text: string, parts: string[]): boolean {
  let rest = text.trim();
  for (const part of parts.map((untrimmed) => untrimmed.trim())) {
    if (!rest.startsWith(part)) return false;
    rest = rest.slice(part.length).trimStart();
  }
  return rest === '';
}

/** How many entries, from the first, the messages agree with. */
export function agreeing(entries: Entry[], groups: Message[]): number {
  const index = entries.findIndex(({ role, parts }, at) => {
    const group = groups[at];
    return group?.role !== role || !consistsOf(group.content, parts);
  });
  return index < 0 ? entries.length : index;
}

export function agrees(entries: Entry[], messages: Message[]): boolean {
  const groups = grouped(messages);
  return groups.length === entries.length && agreeing(entries, groups) === entries.length;
}

/** Whether the messages are the entries, order aside. */
export function isShuffled(entries: Entry[], messages: Message[]): boolean {
  const key = (role: string, text: string): string => `${role} ${text.trim()}`;
  const expected = entries.flatMap(({ role, parts }) => parts.map((part) => key(role, part))).sort();
  const received = messages.map(({ role, content }) => key(role, content)).sort();
  return expected.length === received.length && expected.every((line, at) => line === received[at]);
}

/** A transcript as a finding shows it. */
export function lines(messages: (Entry | Message)[]): string[] {
  return messages.map((one) => `${one.role}: ${'parts' in one ? one.parts.join('\n\n') : one.content}`);
}
