import type { Lifecycle, MockConfig } from './controls.ts';
import { handlerFor, type Responder } from './handler.ts';
import { isStillLoading, type Saved, type Snapshot, savedIn, snapshotOf } from './snapshot.ts';

/** One API of a mock, as the controls of the whole mock see it. */
export interface Part {
  readonly name: string;
  /** Its entry in the suite's config. */
  readonly entry: object;
  readonly resumed: boolean;
  readonly variations: readonly string[];
  readonly responder: Responder;
  save(): Promise<Saved>;
  /** Starts again at once, from `origin` or from the world. */
  restart(origin?: Promise<Saved>): Promise<void>;
  idle(): Promise<void>;
}

// The public objects show none of this, and `createMock` needs it of each.
const partsByHandlers = new WeakMap<object, Part[]>();

export const partsOf = ({ handlers }: { handlers: object }): Part[] => partsByHandlers.get(handlers) ?? [];

/** The controls of a mock that serves these APIs. */
export function lifecycleOf<Apis>(baseUrl: string, parts: Part[]): Lifecycle<Apis> {
  const byName = <T>(pick: (part: Part) => T) => Object.fromEntries(parts.map((part) => [part.name, pick(part)]));
  const handlers = [handlerFor(parts.map(({ responder }) => responder))];
  partsByHandlers.set(handlers, parts);

  function restore(snapshot: Snapshot): Promise<void> {
    if (isStillLoading(snapshot)) return snapshot.then(restore);
    // A snapshot that lacks one API is refused before any is changed.
    const origins = byName(({ name }) => savedIn(snapshot, name));
    return Promise.all(parts.map((part) => part.restart(origins[part.name]))).then(() => {});
  }

  return {
    baseUrl,
    handlers,
    config: { formatVersion: 1, apis: byName(({ entry }) => entry) } as MockConfig<Apis>,
    resumed: parts.some(({ resumed }) => resumed),
    variations: [...new Set(parts.flatMap(({ variations }) => variations))],
    reset() {
      for (const part of parts) void part.restart();
    },
    snapshot: () => snapshotOf(byName((part) => part.save())),
    restore,
    idle: async () => void (await Promise.all(parts.map((part) => part.idle()))),
  };
}
