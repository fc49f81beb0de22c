import type { Conversation, Message, Title } from './records.ts';

const TOPIC_LENGTH = 48;
const EMOJIS: [RegExp, string][] = [
  [/\b(?:birthday|party)\b/i, '🎉'],
  [/\b(?:breakfast|lunch|dinner|recipe|cook)\b/i, '🍽️'],
  [/\b(?:buy|shopping|groceries)\b/i, '🛒'],
  [/\b(?:school|homework)\b/i, '📚'],
  [/\b(?:trip|holiday|vacation)\b/i, '🧳'],
  [/\b(?:calendar|schedule|appointment|remind)\b/i, '📅'],
  [/\b(?:tasks?|chores?)\b/i, '✅'],
];

export const UNTITLED: Title = { text: 'New conversation', emoji: '💬' };

export const titleFrom = (text: string): Title => ({
  text,
  emoji: EMOJIS.find(([words]) => words.test(text))?.[1] ?? UNTITLED.emoji,
});

/** A conversation with its title, if it has one or there is something to make one from. */
export function titled(conversation: Conversation): Conversation {
  const { title, topic } = conversation;
  return title || !topic ? conversation : { ...conversation, title: titleFrom(topic) };
}

/** The start of the first thing that the user said in these messages, on one line. */
export function topicOf(said: Pick<Message, 'role' | 'segments'>[]): string | undefined {
  const texts = said.filter(({ role }) => role === 'user').flatMap(({ segments }) => segments.map(({ text }) => text));
  const start = texts.find((text) => text?.trim())?.trim() ?? '';
  const characters = [
    ...start
      .slice(0, 8 * TOPIC_LENGTH)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim(),
  ];
  const kept = characters.slice(0, TOPIC_LENGTH).join('');
  return characters.length > TOPIC_LENGTH ? `${kept.replace(/ \S*$/, '')}…` : kept || undefined;
}
