import type { Reader } from '../../ports/store.ts';
import { type Message, messages, turns } from './records.ts';

/**
 * What a model may see of a conversation's last turns, oldest first, with the messages of each turn together.
 * `upTo` leaves out the turns that began after that sequence.
 */
export async function lastRounds(
  db: Reader,
  conversationId: string,
  limit: number,
  upTo?: number,
): Promise<Message[][]> {
  const last = await db.find(turns, { keys: [conversationId], maxRank: upTo, order: 'descending', limit });
  const start = last.at(-1)?.sequence;
  if (start === undefined) return [];
  const rounds = new Map(last.toReversed().map(({ id }): [string, Message[]] => [id, []]));
  for (const message of await db.messages(messages, conversationId, { after: start - 1 })) {
    if (message.status === 'completed' || message.status === 'interrupted') rounds.get(message.turnId)?.push(message);
  }
  return [...rounds.values()];
}
