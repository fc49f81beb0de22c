import type { ApiName } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import { domus } from './domus/api.ts';
import { elva } from './elva/api.ts';
import { soat } from './soat/api.ts';
import { velents } from './velents/api.ts';

/** The engine treats every API alike, so it forgets each one's own types here. */
export const registry = { elva, soat, velents, domus } satisfies Record<ApiName, object> as unknown as Record<
  ApiName,
  Api
>;
