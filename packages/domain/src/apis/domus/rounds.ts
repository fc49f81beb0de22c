import { MAX_PROMPT_CHARACTERS } from '../../agent/history.ts';
import { invalid } from '../../http/refusal.ts';
import { ModelError } from '../../ports/model.ts';
import type { MessageRange, Reader, Store } from '../../ports/store.ts';
import { batchesFrom, batchesOf, listMessages, listRecords } from '../../store/long-list.ts';
import { type Message, messages, turns } from './records.ts';

// A round is a turn with its messages. Messages can be added to any turn, so those of one round need not lie together.

// Of each, a long answer keeps the sequence in memory.
const MAX_SHOWN_MESSAGES = 1_000_000;

export type Said = Pick<Message, 'role' | 'segments' | 'thinking'>;

const isForModels = ({ status }: Message): boolean => status === 'completed' || status === 'interrupted';

/** The last turns, newest first. `upTo` leaves out those that began after that sequence. */
async function lastTurns(store: Store, conversationId: string, limit: number, upTo?: number) {
  const first = await store.read((db) =>
    listRecords(db, turns, { keys: [conversationId], maxRank: upTo, order: 'descending', limit }),
  );
  const found: { id: string; start: number }[] = [];
  for await (const { items } of batchesOf(store, first)) {
    for (const { id, sequence = 0 } of items) found.push({ id, start: sequence });
  }
  return found;
}

/** The last rounds for a prompt, oldest first. The oldest are left out, whole, if they would make it too long. */
export async function roundsForPrompt(
  store: Store,
  conversationId: string,
  limit: number,
  upTo?: number,
): Promise<Said[][]> {
  const last = await lastTurns(store, conversationId, limit, upTo);
  const kept = last.map((turn) => ({ ...turn, size: 0, said: [] as Said[] }));
  const byTurn = new Map(kept.map((round) => [round.id, round]));
  const oldestStart = () => kept.at(-1)?.start ?? 0;
  if (kept.length === 0) return [];

  const range = { after: oldestStart() - 1, order: 'descending' } as const;
  const first = await store.read((db) => listMessages(db, messages, conversationId, range));
  let size = 0;
  for await (const { items } of batchesOf(store, first)) {
    for (const message of items) {
      const round = byTurn.get(message.turnId);
      if (!round || !isForModels(message)) continue;
      const said = { role: message.role, segments: message.segments, thinking: message.thinking };
      const { length } = JSON.stringify(said);
      round.said.push(said);
      round.size += length;
      size += length;
      while (size > MAX_PROMPT_CHARACTERS) {
        const dropped = kept.pop();
        if (!dropped || kept.length === 0) {
          throw new ModelError(`The last turn has more than ${MAX_PROMPT_CHARACTERS} characters. Begin another.`);
        }
        byTurn.delete(dropped.id);
        size -= dropped.size;
      }
    }
    if ((items.at(-1)?.position ?? 0) <= oldestStart()) break;
  }
  return kept.reverse().map(({ said }) => said.reverse());
}

export interface RoundMessages {
  count: number;
  /** All of them, or none if they are to be read from `batches`. */
  items: Message[];
  batches?: AsyncIterable<Message[]>;
}

/** What a model may see of the last rounds, oldest first, with the messages of each round together. */
export async function messagesOfRounds(
  { store, signal }: { store: Store; signal: AbortSignal },
  conversationId: string,
  limit: number,
): Promise<RoundMessages> {
  const last = (await lastTurns(store, conversationId, limit)).reverse();
  const [oldest] = last;
  if (!oldest) return { count: 0, items: [] };
  const list = (range: MessageRange) => (db: Reader) => listMessages(db, messages, conversationId, range);
  const first = await store.read(list({ after: oldest.start - 1 }));

  const byTurn = new Map(last.map(({ id }): [string, number[]] => [id, []]));
  let count = 0;
  for await (const { items } of batchesOf(store, first)) {
    signal.throwIfAborted();
    for (const message of items.filter((item) => isForModels(item) && byTurn.has(item.turnId))) {
      byTurn.get(message.turnId)?.push(message.position);
      count++;
    }
    if (count > MAX_SHOWN_MESSAGES) {
      const problem = `covers more than ${MAX_SHOWN_MESSAGES} messages, so ask for fewer rounds`;
      throw invalid({ in: 'query', field: ['limit'], problem });
    }
  }
  if (!first.next) {
    const loaded = new Map(first.items.map((message) => [message.position, message]));
    return { count, items: [...byTurn.values()].flat().map((sequence) => loaded.get(sequence) as Message) };
  }

  // They were too many to keep, so they are read again, now in the order of the answer.
  async function* batches() {
    for (const range of unbrokenRanges(byTurn.values())) {
      for await (const { items } of batchesFrom(store, list(range))) yield items;
    }
  }
  return { count, items: [], batches: batches() };
}

function* unbrokenRanges(rounds: Iterable<number[]>): Generator<MessageRange> {
  let range: { after: number; before: number } | undefined;
  for (const sequences of rounds) {
    for (const sequence of sequences) {
      if (range?.before === sequence) {
        range.before++;
      } else {
        if (range) yield range;
        range = { after: sequence - 1, before: sequence + 1 };
      }
    }
  }
  if (range) yield range;
}
