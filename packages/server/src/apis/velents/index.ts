import type { Handlers } from '@turnwise/domain';
import { type Operations, velentsProtocol } from '@turnwise/domain/velents';
import { createRouter, type Router, type RouterOptions } from '../../http/create-router.ts';

export { bearerToken, Refusal } from '@turnwise/domain';
export type { Operations as VelentsOperations, Types as Velents } from '@turnwise/domain/velents';

/** One handler for each Velents operation. `Caller` is what your `authenticate` returns. */
export type VelentsHandlers<Caller> = Handlers<Operations, Caller>;

/** Every Velents operation, with its method, path and schemas. */
export const velentsRoutes = velentsProtocol.routes;

/** Express middleware that puts your handlers behind Velents' routes, and validates all that goes in and out. */
export function createVelentsRouter<Caller>(options: RouterOptions<Operations, Caller>): Router {
  return createRouter(velentsProtocol, options);
}
