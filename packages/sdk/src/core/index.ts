// The types that generated clients are written in.
export type { Pager } from '../paging/paginate.ts';
export type { EventStream } from '../stream/event-stream.ts';
export type { ApiPromise, PagedPromise } from './api-promise.ts';
export type { Operation } from './dialect.ts';
export type { RequestOptions, StreamOptions } from './options.ts';
