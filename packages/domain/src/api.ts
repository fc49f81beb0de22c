import type { Implementation, OperationTypes, Protocol } from './http/handler.ts';
import type { Queue } from './jobs/queue.ts';
import type { Services } from './services.ts';
import type { WorldPart } from './world/world.ts';

/** One API in full: everything that the server and the mock need to serve it. */
export interface Api<Operations extends OperationTypes, Caller, World, Fixtures extends { additions: World }, Config>
  extends Protocol<Operations>,
    Implementation<Operations, Caller, Services> {
  world: WorldPart<World, Fixtures, Config>;
  /** Its kinds of background job. */
  queues?: Queue<unknown>[];
  /** Deletes the work that was finished by `cutOff`. Each step is one short transaction, and yields how much went. */
  prune?(services: Services, cutOff: number): AsyncIterable<number>;
}

/** Any API, for code that treats them all alike. */
export type AnyApi = Api<OperationTypes, unknown, unknown, { additions: unknown }, object>;

/** Forgets an API's own types. This is sound because an endpoint hands each handler only what its route allows. */
export function anyApi<Operations extends OperationTypes, Caller, World, Fixtures extends { additions: World }>(
  api: Api<Operations, Caller, World, Fixtures, object>,
): AnyApi {
  return api as unknown as AnyApi;
}
