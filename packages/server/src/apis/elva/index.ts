import type { Handlers } from '@turnwise/domain';
import { elvaProtocol, type Operations } from '@turnwise/domain/elva';
import { createRouter, type Router, type RouterOptions } from '../../http/create-router.ts';

export { bearerToken, Refusal } from '@turnwise/domain';
export type { Operations as ElvaOperations, Types as Elva } from '@turnwise/domain/elva';

/** One handler for each Elva operation. `Caller` is what your `authenticate` returns. */
export type ElvaHandlers<Caller> = Handlers<Operations, Caller>;

/** Every Elva operation, with its method, path and schemas. */
export const elvaRoutes = elvaProtocol.routes;

/** Express middleware that puts your handlers behind Elva's routes, and validates all that goes in and out. */
export function createElvaRouter<Caller>(options: RouterOptions<Operations, Caller>): Router {
  return createRouter(elvaProtocol, options);
}
