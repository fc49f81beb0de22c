import { TurnwiseError } from '../errors/turnwise-error.ts';
import type { ApiPromise } from './api-promise.ts';
import type { Client } from './call.ts';
import type { Dialect, Operation, PagedList } from './dialect.ts';
import type { ClientOptions, Params } from './options.ts';
import { readRateLimit } from './rate-limit.ts';
import { describeRequest, type RawRequest, type RawRequests } from './raw-request.ts';
import { runCall } from './run-call.ts';
import { DEFAULT_SETTINGS, mergeSettings } from './settings.ts';
import { readTokens } from './token.ts';
import { readBaseUrl } from './url.ts';

/** Checks the options, and makes a method of each operation. `Methods` is generated from the same table. */
export function createMethods<Methods>(options: ClientOptions, dialect: Dialect): Methods & RawRequests {
  const { fetch, hooks, validator } = options;
  const client: Client = {
    dialect,
    fetch,
    hooks,
    validator,
    baseUrl: readBaseUrl(options.baseUrl),
    tokens: readTokens(dialect, options.dangerouslyAllowBrowser),
    settings: mergeSettings(mergeSettings(DEFAULT_SETTINGS, { headers: dialect.headers }), options),
  };
  if (validator && validator.api !== dialect.api) {
    throw new TurnwiseError(`That validator is for another API. Import @turnwise/sdk/${dialect.api}/validator.`);
  }

  const methods: Record<string, unknown> = {
    request: createMethod(client, (params) => describeRequest(dialect, params as unknown as RawRequest), false),
  };
  for (const operation of dialect.operations) {
    methods[operation.id] = createMethod(client, () => operation, false, dialect.lists?.[operation.id]);
    if (operation.stream) methods[operation.stream.method] = createMethod(client, () => operation, true);
  }
  return methods as Methods & RawRequests;
}

function createMethod(
  client: Client,
  describe: (params: Params) => Operation,
  streaming: boolean,
  list?: PagedList,
): (params?: Params) => unknown {
  // Other SDKs take the options as a second argument, and plain JavaScript would not be told of the habit.
  const method = (given?: Params, options?: Params): ApiPromise<unknown> => {
    const params = { ...given, ...options };
    const outcome = runCall(client, describe, params, streaming);
    const promise = outcome.then(({ data }) => data) as ApiPromise<unknown>;
    // It goes through `promise`, whose rejection would otherwise count as unhandled.
    promise.withResponse = async () => {
      const data = await promise;
      const { response } = await outcome;
      return { data, response, rateLimit: readRateLimit(response.headers) };
    };
    if (!list) return promise;
    return Object.assign(promise, {
      [Symbol.asyncIterator]: () => list(promise, params.query ?? {}, (query) => method({ ...params, query })),
    });
  };
  return method;
}
