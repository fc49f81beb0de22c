import { type MemorySnapshot, snapshotFromJson, snapshotToJson } from '@turnwise/domain';

const FORMAT_VERSION = 1;

/** One API's stored state. */
export interface Saved {
  data: MemorySnapshot;
  /** Where its seeded ids had got to. */
  idState: number;
  /** The fingerprint of the world that it began with. */
  world: string;
}

/** A mock's stored state at one moment, as plain JSON. What lies under each API's name is the mock's own business. */
export interface SnapshotData {
  formatVersion: number;
  apis: Record<string, unknown>;
}

/** What `snapshot()` gives, awaited or not. It can be restored any number of times, into any mock of the same APIs. */
export type Snapshot = SnapshotData | Promise<SnapshotData>;

export type SavedParts = Record<string, Promise<Saved>>;

// What stands behind each promise of `snapshot()`, so that it can be restored before it has resolved.
const pending = new WeakMap<object, SavedParts>();

export function snapshotOf(parts: SavedParts): Promise<SnapshotData> {
  const entries = Object.entries(parts).map(async ([api, saved]) => [api, await saved] as const);
  const snapshot = Promise.all(entries).then((all) => toData(Object.fromEntries(all)));
  pending.set(snapshot, parts);
  return snapshot;
}

export function toData(parts: Record<string, Saved>): SnapshotData {
  const apis = Object.entries(parts).map(([api, saved]) => [api, { ...saved, data: snapshotToJson(saved.data) }]);
  return { formatVersion: FORMAT_VERSION, apis: Object.fromEntries(apis) };
}

/** A promise that is not from `snapshot()`, such as that of a file being fetched. */
export const isStillLoading = (snapshot: Snapshot): snapshot is Promise<SnapshotData> =>
  !pending.has(snapshot) && typeof (snapshot as Partial<Promise<unknown>> | undefined)?.then === 'function';

/** One API's part of a snapshot. It throws at once for anything that cannot be restored. */
export function savedIn(snapshot: unknown, api: string): Promise<Saved> {
  if (typeof snapshot === 'string') throw new TypeError('This snapshot is still text. Pass it through JSON.parse.');
  const saved = pending.get(snapshot as object)?.[api];
  if (saved) return saved;

  const { formatVersion, apis } = (snapshot ?? {}) as Partial<SnapshotData>;
  if (typeof formatVersion === 'number' && formatVersion > FORMAT_VERSION) {
    throw new TypeError(
      `This snapshot has format ${formatVersion}, and this mock reads up to ${FORMAT_VERSION}. Upgrade @turnwise/mock.`,
    );
  }
  const part = apis?.[api] as Record<keyof Saved, unknown> | undefined;
  if (formatVersion !== FORMAT_VERSION || !part) {
    throw new TypeError(`This is no snapshot of ${api}. Pass what "await mock.snapshot()" gave, or call reset().`);
  }
  try {
    const { data, idState, world } = part;
    if (typeof idState !== 'number' || typeof world !== 'string') throw new TypeError('A field is missing.');
    return Promise.resolve({ data: snapshotFromJson(data), idState, world });
  } catch (cause) {
    throw new TypeError(`This snapshot of ${api} is damaged. ${(cause as Error).message} Take it again.`, { cause });
  }
}
