import type { MemorySnapshot } from '@turnwise/domain';

/** One API's stored state. */
export interface Saved {
  data: MemorySnapshot;
  /** Where its seeded ids had got to. */
  idState?: number;
}

const contents: unique symbol = Symbol('snapshot');

/** A mock's stored state at one moment. It can be restored any number of times, into any mock of the same APIs. */
export interface Snapshot {
  readonly [contents]: unknown;
}

type Parts = Record<string, Promise<Saved> | undefined>;

export const snapshotOf = (api: string, saved: Promise<Saved>): Snapshot => ({ [contents]: { [api]: saved } });

export const joinSnapshots = (snapshots: Snapshot[]): Snapshot => ({
  [contents]: Object.assign({}, ...snapshots.map((snapshot) => snapshot[contents])),
});

export function savedIn(snapshot: Snapshot | undefined, api: string): Promise<Saved> {
  const saved = (snapshot?.[contents] as Parts | undefined)?.[api];
  if (!saved) throw new TypeError(`This is no snapshot of ${api}. Pass what snapshot() returned, or call reset().`);
  return saved;
}
