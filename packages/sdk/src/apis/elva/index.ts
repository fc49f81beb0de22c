import { createMethods } from '../../core/create-methods.ts';
import { isRecord } from '../../core/json.ts';
import type { ClientOptions, Token } from '../../core/options.ts';
import type { RawRequests } from '../../core/raw-request.ts';
import { type ErrorGuard, errorGuard } from '../../errors/error-guard.ts';
import { toFieldErrors, withFieldErrors } from '../../errors/field-errors.ts';
import { type ElvaErrorBodies, type ElvaMethods, operations } from '../../generated/elva/client.ts';
import { ReplyStream } from '../../stream/reply-stream.ts';
import { foldEvents } from './fold-events.ts';

export type * from '../../generated/elva/public-types.ts';

/** The options of `createElva`. */
export interface ElvaOptions extends ClientOptions {
  /** A company key, `be_…`. */
  token: Token;
}

/** A client for Elva. */
export interface Elva extends ElvaMethods, RawRequests {}

/** Makes a client for Elva. */
export function createElva(options: ElvaOptions): Elva {
  return createMethods<ElvaMethods>(options, {
    api: 'elva',
    operations,
    hasSecretKeys: true,
    tokens: { companyApiKey: ['token', options.token] },
    explain: ({ details }, reason) =>
      withFieldErrors(
        reason,
        isRecord(details)
          ? { ...toFieldErrors({ '': details.formErrors }), ...toFieldErrors(details.fieldErrors) }
          : {},
      ),
    openStream: (call, response, connection) => new ReplyStream(call, response, connection, foldEvents()),
  });
}

/** Whether Elva answered with a JSON error, and if given, for this operation and status. It types `body`. */
export const isElvaError: ErrorGuard<ElvaErrorBodies> = errorGuard('elva');
