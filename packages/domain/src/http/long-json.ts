/** The remainder of the array that `at` leads to in a body. It is read from the store while the answer is sent. */
export interface RestOfList {
  at: string[];
  batches: AsyncIterable<unknown[]>;
}

/**
 * The JSON text of a body whose list goes on in `rest`, a piece at a time.
 * `toJson` gets each batch in the place of the list, so a check of the whole body applies to every item.
 */
export function jsonChunks(
  body: unknown,
  { at, batches }: RestOfList,
  toJson: (body: unknown) => string,
): AsyncGenerator<string, void> {
  // This runs before the status is sent, so a fault in the first batch can still be answered with an error.
  const first = toJson(body);
  const { head, tail } = textAround(body, at);
  const itemsIn = (json: string) => json.slice(head.length, -tail.length);

  async function* chunks(firstItems: string): AsyncGenerator<string, void> {
    let separator = firstItems === '' ? '' : ',';
    yield head + firstItems;
    for await (const batch of batches) {
      if (batch.length === 0) continue;
      yield separator + itemsIn(toJson(withList(body, at, batch)));
      separator = ',';
    }
    yield tail;
  }
  return chunks(itemsIn(first));
}

/** For an adapter that can send only a whole body. */
export async function joinChunks(chunks: AsyncIterable<string>): Promise<string> {
  let text = '';
  for await (const chunk of chunks) text += chunk;
  return text;
}

/** A reply with all of its list in its body, for code that reads or changes the body. */
export async function joinRest<Reply extends { body?: unknown; rest?: RestOfList }>(reply: Reply): Promise<Reply> {
  if (!reply.rest) return reply;
  const { at, batches } = reply.rest;
  const lists = [at.reduce((value, key) => (value as Record<string, unknown>)[key], reply.body) as unknown[]];
  for await (const batch of batches) lists.push(batch);
  return { ...reply, body: withList(reply.body, at, lists.flat()), rest: undefined };
}

/** The text before and after the list's items: an empty list and a filled one first differ where the items go. */
function textAround(body: unknown, at: string[]): { head: string; tail: string } {
  const empty = JSON.stringify(withList(body, at, []));
  const filled = JSON.stringify(withList(body, at, [0]));
  let split = 0;
  while (empty[split] === filled[split]) split++;
  return { head: empty.slice(0, split), tail: empty.slice(split) };
}

function withList(value: unknown, [key, ...deeper]: string[], list: unknown[]): unknown {
  if (key === undefined) return list;
  const parent = value as Record<string, unknown>;
  return { ...parent, [key]: withList(parent[key], deeper, list) };
}
