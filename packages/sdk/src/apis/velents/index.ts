import { createMethods } from '../../core/create-methods.ts';
import type { ClientOptions, Token } from '../../core/options.ts';
import type { RawRequests } from '../../core/raw-request.ts';
import { type ErrorGuard, errorGuard } from '../../errors/error-guard.ts';
import { toFieldErrors, withFieldErrors } from '../../errors/field-errors.ts';
import { operations, type VelentsErrorBodies, type VelentsMethods } from '../../generated/velents/client.ts';
import { paginate } from '../../paging/paginate.ts';
import { pagers } from './pagers.ts';

export type * from '../../generated/velents/public-types.ts';

/** The options of `createVelents`. One of the two tokens is enough for the operations that it opens. */
export interface VelentsOptions extends ClientOptions {
  /** An agent's token, for the agent's details and outbound conversations. */
  agentToken?: Token | undefined;
  /** A tenant's support token, for tickets and their conversations. */
  supportToken?: Token | undefined;
}

/** A client for Velents. */
export interface Velents extends VelentsMethods, RawRequests {}

/** Makes a client for Velents. */
export function createVelents(options: VelentsOptions): Velents {
  return createMethods<VelentsMethods>(options, {
    api: 'velents',
    operations,
    hasSecretKeys: true,
    tokens: {
      agentBearerAuth: ['agentToken', options.agentToken],
      supportBearerAuth: ['supportToken', options.supportToken],
    },
    schemeOf: (path) =>
      operations.find((known) => known.path.split('/')[1] === path.split('/')[1])?.scheme ??
      (options.agentToken ? 'agentBearerAuth' : 'supportBearerAuth'),
    explain: ({ errors }, reason) => withFieldErrors(reason, toFieldErrors(errors)),
    lists: paginate(pagers),
  });
}

/** Whether Velents answered with a JSON error, and if given, for this operation and status. It types `body`. */
export const isVelentsError: ErrorGuard<VelentsErrorBodies> = errorGuard('velents');
