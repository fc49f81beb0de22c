import { Halt } from '../engine/halt.ts';
import type { Kind } from '../engine/made.ts';
import { at } from './failure.ts';
import { type Pack, sourceOf } from './pack.ts';

const ofOperations = ['spends', 'quota', 'spareTokens', 'tooCostly', 'unsafe', 'creates', 'made', 'leaves'];

/**
 * A user's pack whose callbacks never throw, since the engine calls them while it notes and removes what was made.
 * `fault` gives the first thing that one did wrong.
 */
export function shield(pack: Pack): { pack: Pack; fault(): Halt | undefined } {
  let fault: Halt | undefined;

  /** `fallbacks` has the keys of the callbacks, each with what stands in for it when it throws. */
  function guarded<T>(where: string, owner: T, fallbacks: Record<string, (() => unknown) | undefined>): T {
    const callbacks = Object.entries(owner ?? {}).filter(([key, one]) => key in fallbacks && typeof one === 'function');
    const entries = callbacks.map(([key, callback]) => [
      key,
      (...given: unknown[]) => {
        try {
          const value = (callback as (...given: unknown[]) => unknown).apply(owner, given);
          if (!(value instanceof Promise)) return value;
          value.catch(() => {});
          throw new TypeError('It gave a promise, and nothing waits for one here.');
        } catch (error) {
          const what = String(error).replace(/(?<![.?])$/, '.');
          fault ??= new Halt('undecided', `${where}${key} in ${sourceOf(pack)} threw${at(error)}: ${what}`, {
            remedy: 'Fix the pack.',
          });
          return fallbacks[key]?.();
        }
      },
    ]);
    return owner && { ...owner, ...Object.fromEntries(entries) };
  }

  const only = (...keys: string[]) => Object.fromEntries(keys.map((key) => [key, undefined]));
  const each = <T>(map: Record<string, T> | undefined, change: (one: T, key: string) => T) =>
    map && Object.fromEntries(Object.entries(map).map(([key, one]) => [key, change(one, key)]));

  function kindOf(given: Kind, name: string): Kind {
    const listing = guarded(`kinds.${name}.listing.`, given.listing, {
      ...only('from', 'rows', 'total'),
      sighting: () => ({ kind: name }),
      contents: () => ({ operation: given.listing?.operation }),
    });
    const undo = (): void => {
      kind.stays ??= `kinds.${name}.undo threw.`;
    };
    const kind: Kind = guarded(`kinds.${name}.`, { ...given, listing }, { undo });
    return kind;
  }

  return {
    pack: {
      ...guarded('', pack, only('turnTimeoutMs')),
      operations: each(pack.operations, (one, id) => guarded(`operations.${id}.`, one, only(...ofOperations))),
      fields: each(pack.fields, (one, key) => ({
        ...guarded(`fields.${key}.`, one, only('with')),
        refers: guarded(`fields.${key}.refers.`, one.refers, only('harmless')),
      })),
      kinds: each(pack.kinds, kindOf),
      refusals: guarded('refusals.', pack.refusals, only('inBody', 'describe')),
    },
    fault: () => fault,
  };
}
