import type { ElvaConfig } from '../config.ts';

/** How long a turn that does not stream may take. */
export const turnLimitMs = (target: ElvaConfig): number => target.turnLimitMs ?? 120_000;
