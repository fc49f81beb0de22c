// What the `client.ts` and `validator.ts` of `turnwise generate` are built on.
export type { ApiPromise, PagedPromise } from '../core/api-promise.ts';
export type { RequestOptions, StreamOptions } from '../core/options.ts';
export type { RawRequests } from '../core/raw-request.ts';
export type { Validator } from '../core/validator.ts';
export { createValidator } from '../validation/create-validator.ts';
export { type ApiErrorGuard, apiErrorGuard } from './api-error-guard.ts';
export { type ApiClientOptions, createApiClient } from './create-api-client.ts';
export type { ItemStream } from './item-stream.ts';
export type { Operation } from './table.ts';
