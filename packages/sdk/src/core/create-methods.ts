import { TurnwiseError } from '../errors/turnwise-error.ts';
import type { ApiPromise } from './api-promise.ts';
import type { Client } from './call.ts';
import type { Dialect, Operation } from './dialect.ts';
import type { ClientOptions, Params } from './options.ts';
import { readRateLimit } from './rate-limit.ts';
import { runCall } from './run-call.ts';
import { DEFAULT_SETTINGS, mergeSettings } from './settings.ts';
import { readTokens } from './token.ts';
import { readBaseUrl } from './url.ts';

/** Checks the options, and makes a method of each operation. `Methods` is generated from the same table. */
export function createMethods<Methods>(options: ClientOptions, dialect: Dialect): Methods {
  const { fetch, hooks, validator } = options;
  const client: Client = {
    dialect,
    fetch,
    hooks,
    validator,
    baseUrl: readBaseUrl(options.baseUrl, dialect.operations),
    tokens: readTokens(dialect),
    settings: mergeSettings(mergeSettings(DEFAULT_SETTINGS, { headers: dialect.headers }), options),
  };
  if (validator && validator.api !== dialect.api) {
    throw new TurnwiseError(`That validator is for another API. Import @turnwise/sdk/${dialect.api}/validator.`);
  }

  const methods: Record<string, unknown> = {};
  for (const operation of dialect.operations) {
    methods[operation.id] = createMethod(client, operation, false);
    if (operation.stream) methods[operation.stream.method] = createMethod(client, operation, true);
  }
  return methods as Methods;
}

function createMethod(client: Client, operation: Operation, streaming: boolean): (params?: Params) => unknown {
  const list = client.dialect.lists?.[operation.id];

  const method = (params: Params = {}): ApiPromise<unknown> => {
    const outcome = runCall(client, operation, params, streaming);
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
