import type { ApiName } from '@turnwise/conformance';
import { apis } from '@turnwise/specs';
import type { Catalogue, Fault, Variant } from './fault.ts';
import { surroundings } from './surroundings/all.ts';
import type { Surrounding } from './surroundings/surrounding.ts';

export const parts = ['faults', 'variants', 'together', 'crashes', 'surroundings', 'mixed', 'bare'] as const;
export type Part = (typeof parts)[number];

/** Starts the name of a case that runs with no pack. */
export const BARE = 'bare+';

/** One run of the suite in the benchmark. */
export interface Case {
  part: Part;
  api: ApiName;
  /** Unique within its part, API and seed. */
  name: string;
  seed: number;
  faults: Fault[];
  variant?: Variant;
  surrounding?: Surrounding;
}

/** A prime that divides no catalogue's length, so that the mixed cases stride over all kinds of fault. */
const STRIDE = 13;

export function casesOf({ api, faults, variants, together, crashes }: Catalogue, seed: number): Case[] {
  const eleven = together.flatMap((id) => faults.filter((fault) => fault.id === id));
  const mixed = surroundings.map((surrounding, at) => {
    const fault = faults[((seed * surroundings.length + at) * STRIDE) % faults.length] as Fault;
    return { name: `${surrounding.id}+${fault.id}`, faults: [fault], surrounding };
  });
  const byPart: Record<Part, Omit<Case, 'part' | 'api' | 'seed'>[]> = {
    faults: faults.map((fault) => ({ name: fault.id, faults: [fault] })),
    variants: variants.map((variant) => ({ name: variant.id, faults: [], variant })),
    together: [{ name: 'together', faults: eleven }],
    crashes: [{ name: 'crashes', faults: crashes }],
    surroundings: surroundings.map((surrounding) => ({ name: surrounding.id, faults: [], surrounding })),
    mixed,
    bare: [
      { name: `${BARE}clean`, faults: [] },
      ...variants.map((variant) => ({ name: BARE + variant.id, faults: [], variant })),
      ...faults.map((fault) => ({ name: BARE + fault.id, faults: [fault] })),
    ],
  };
  return parts.flatMap((part) => byPart[part].map((one) => ({ part, api, seed, ...one })));
}

/**
 * Whether a case is in the sample that a run takes by default. Single faults run under the first seed only. A surrounding
 * goes to one API a seed, and its mixed case to the API before that one, so that three seeds bring it to all four.
 */
export function isSampled({ part, api, name, seed, surrounding }: Case, firstSeed: number): boolean {
  if (part === 'faults') return seed === firstSeed;
  if (part === 'bare') return seed === firstSeed || name === `${BARE}clean`;
  if (!surrounding) return true;
  const turn = surroundings.indexOf(surrounding) + seed - (part === 'mixed' ? 1 : 0);
  return apis[turn % apis.length] === api;
}
