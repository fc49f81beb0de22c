import { encodings } from './encodings.ts';
import { gateways } from './gateways.ts';
import { guards } from './guards.ts';
import { link } from './link.ts';
import { rateLimits } from './rate-limits.ts';
import { rewrites } from './rewrites.ts';
import { staleReads } from './stale-reads.ts';
import type { Surrounding } from './surrounding.ts';
import { tokens } from './tokens.ts';

export const surroundings: Surrounding[] = [
  ...encodings,
  ...rewrites,
  ...link,
  ...gateways,
  ...guards,
  ...rateLimits,
  ...staleReads,
  ...tokens,
];

export function surrounding(id: string): Surrounding {
  const found = surroundings.find((candidate) => candidate.id === id);
  if (!found) throw new Error(`There is no surrounding "${id}".`);
  return found;
}
