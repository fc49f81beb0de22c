// What the `server.ts` of `turnwise generate` is built on.
export { bearerToken, Refusal } from '@turnwise/domain';
export type { Router } from './http/create-router.ts';
export { type ApiHandlers, type ApiRouterOptions, createApiRouter } from './openapi/create-api-router.ts';
export type { RouteTable } from './openapi/route-table.ts';
