import type { ClientOptions } from '@turnwise/sdk';

/** Uses every method of one API as an integrator would, and checks what comes back. */
export type Tour = (options: ClientOptions, tenant: any) => Promise<void>;

export async function all<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const found: Item[] = [];
  for await (const item of items) found.push(item);
  return found;
}
