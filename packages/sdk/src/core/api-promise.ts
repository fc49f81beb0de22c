import type { RateLimit } from './rate-limit.ts';

/** A result together with the response that carried it. */
export interface WithResponse<Data> {
  data: Data;
  /** For its status and headers. Its body has been read into `data`. */
  response: Response;
  rateLimit: RateLimit;
}

/** What a method returns: a promise of the result. */
export interface ApiPromise<Data> extends Promise<Data> {
  /** Resolves to the result, the raw response and the rate-limit figures. */
  withResponse(): Promise<WithResponse<Data>>;
}

/** What a paged list returns. `await` gives one page, and `for await` the items of that page and all after it. */
export interface PagedPromise<Page, Item> extends ApiPromise<Page>, AsyncIterable<Item> {}
