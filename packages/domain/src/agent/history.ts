import type { Store } from '../ports/store.ts';
import { batchesOf, type LongList } from '../store/long-list.ts';

/** The most that is read for one prompt. It is several times what the largest models take. */
export const MAX_PROMPT_CHARACTERS = 16_000_000;

/** A conversation's messages for a prompt, or nothing if they are too long for one. Call it outside a transaction. */
export async function readHistory<T>(store: Store, first: LongList<T>): Promise<T[] | undefined> {
  const history: T[] = [];
  let characters = 0;
  for await (const { items, size } of batchesOf(store, first)) {
    characters += size;
    if (characters > MAX_PROMPT_CHARACTERS) return undefined;
    history.push(...items);
  }
  return history;
}

/** The start of the refusal for a conversation that `readHistory` found too long. */
export const TOO_LONG_FOR_A_PROMPT = `The conversation's messages take more than ${MAX_PROMPT_CHARACTERS} characters to store, which is too long for a model.`;
