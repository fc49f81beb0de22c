import {
  type AnyApi,
  createEndpoint,
  type Endpoint,
  joinRest,
  type OperationTypes,
  type Services,
} from '@turnwise/domain';
import type { ReplyOf } from './operation-types.ts';

/** An answer, or a function that gives one. `original` runs the mock's own operation, and throws if that refuses. */
export type Override<Operations extends OperationTypes, Id extends keyof Operations> =
  | ReplyOf<Operations, Id>
  | ((
      input: Operations[Id]['input'],
      original: () => Promise<Extract<ReplyOf<Operations, Id>, { status: 200 | 201 | 202 | 204 }>>,
    ) => ReplyOf<Operations, Id> | Promise<ReplyOf<Operations, Id>>);

type Handler = AnyApi['handlers'][string];
type AnyOverride = Awaited<ReturnType<Handler>> | ((input: unknown, original: () => unknown) => ReturnType<Handler>);

/** The API with one handler replaced. Credentials, the request and the answer are checked as ever. */
export function overriddenEndpoint(
  api: AnyApi,
  varied: AnyApi,
  services: Services,
  operation: string,
  given: unknown,
): Endpoint {
  const override = given as AnyOverride;
  const own = varied.handlers[operation] as Handler;
  const handler: Handler = (input, context) =>
    typeof override === 'function' ? override(input, async () => joinRest(await own(input, context))) : override;
  return createEndpoint(api, { authenticate: api.authenticate, handlers: { [operation]: handler } }, services);
}
