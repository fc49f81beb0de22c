import type { Handlers } from '@turnwise/domain';
import { type Operations, soatProtocol } from '@turnwise/domain/soat';
import { createRouter, type Router, type RouterOptions } from '../../http/create-router.ts';

export { bearerToken, Refusal } from '@turnwise/domain';
export type { Operations as SoatOperations, Types as Soat } from '@turnwise/domain/soat';

/** One handler for each SOAT operation. `Caller` is what your `authenticate` returns. */
export type SoatHandlers<Caller> = Handlers<Operations, Caller>;

/** Every SOAT operation, with its method, path and schemas. */
export const soatRoutes = soatProtocol.routes;

/** Express middleware that puts your handlers behind SOAT's routes, and validates all that goes in and out. */
export function createSoatRouter<Caller>(options: RouterOptions<Operations, Caller>): Router {
  return createRouter(soatProtocol, options);
}
