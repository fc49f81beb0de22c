import type { ApiName } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import { soat } from './soat/api.ts';

/** The engine treats every API alike, so it forgets each one's own types here. */
export const registry = { soat } as unknown as Record<ApiName, Api>;
