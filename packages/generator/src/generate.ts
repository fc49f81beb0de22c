import type { Api } from '@turnwise/openapi';
import { planMethod, schemasOfMethods } from './client/methods.ts';
import { prepareApi } from './model/prepare-api.ts';
import { createClientPlugin } from './plugins/create-client.ts';
import { createRouterPlugin } from './plugins/create-router.ts';
import { methodsPlugin } from './plugins/methods.ts';
import { operationsPlugin } from './plugins/operations.ts';
import { schemasToRender, typesPlugin } from './plugins/types.ts';
import { CHECKED_PARTS, validatorPlugin, zodPlugin } from './plugins/validator.ts';
import { render } from './render.ts';
import { planHandler, schemasOfHandlers } from './server/handlers.ts';
import type { Files } from './write-files.ts';

export interface GenerateOptions {
  /** What errors and logs call the API. It holds only letters, digits and hyphens. */
  name: string;
  /** What the generated code imports the SDK and the server as, such as `turnwise/sdk`. */
  packages: { sdk: string; server: string };
}

const ERRORS = 'ApiError, ConnectionError, ContractError, StreamError, TimeoutError, TurnwiseError';

/**
 * The source of `client.ts`, `server.ts`, `validator.ts` and `types.ts`. They take only types from each other, so they
 * run alike whether a compiler or Node itself removes those.
 */
export async function generate(source: Api, { name, packages }: GenerateOptions): Promise<Files> {
  const api = prepareApi(source);
  const methods = api.operations.map((operation) => planMethod(operation, api));
  const handlers = api.operations.map((operation) => planHandler(operation, api.schemas));
  const ofHandlers = schemasOfHandlers(handlers);
  const runtime = `${packages.sdk}/runtime`;
  const router = `${packages.server}/router`;
  const job = { source: `the OpenAPI document of ${name}`, extension: '.js' } as const;
  const allTypes = "export type * from './types.js';";

  const typed = await render({
    ...job,
    schemas: schemasToRender(api, { ...schemasOfMethods(methods, [...CHECKED_PARTS, 'Errors']), ...ofHandlers }),
    plugins: [
      typesPlugin((type) => (Object.hasOwn(ofHandlers, type) ? 'server' : 'types')),
      methodsPlugin(methods, { runtime }),
      createClientPlugin(api, name, runtime),
      operationsPlugin(handlers, 'server'),
      createRouterPlugin(api, name, router),
    ],
    reexports: {
      client: [`export { ${ERRORS} } from '${packages.sdk}';`, allTypes],
      server: [`export { bearerToken, Refusal } from '${router}';`, allTypes],
    },
  });
  const checked = await render({
    ...job,
    schemas: schemasToRender(api, schemasOfMethods(methods, CHECKED_PARTS)),
    plugins: [zodPlugin('validator'), validatorPlugin(methods, name, runtime)],
    zod: `${runtime}/zod`,
  });
  return { ...typed, ...checked };
}
