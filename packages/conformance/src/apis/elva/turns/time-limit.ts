import type { ElvaConfig } from '../../../config/apis/elva.ts';

/** How long a turn that does not stream may take. */
export const turnLimitMs = (target: ElvaConfig): number => target.turnLimitMs ?? 120_000;
