import type { Handlers } from '@turnwise/domain';
import { domusProtocol, type Operations } from '@turnwise/domain/domus';
import { createRouter, type Router, type RouterOptions } from '../../http/create-router.ts';

export { bearerToken, Refusal } from '@turnwise/domain';
export { type Operations as DomusOperations, success, type Types as Domus } from '@turnwise/domain/domus';

/** One handler for each Domus operation. `Caller` is what your `authenticate` returns. */
export type DomusHandlers<Caller> = Handlers<Operations, Caller>;

/** Every Domus operation, with its method, path and schemas. */
export const domusRoutes = domusProtocol.routes;

/** Express middleware that puts your handlers behind Domus' routes, and validates all that goes in and out. */
export function createDomusRouter<Caller>(options: RouterOptions<Operations, Caller>): Router {
  return createRouter(domusProtocol, options);
}
