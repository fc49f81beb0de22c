import { createMethods } from '../../core/create-methods.ts';
import type { ClientOptions, Token } from '../../core/options.ts';
import type { RawRequests } from '../../core/raw-request.ts';
import { type ErrorGuard, errorGuard } from '../../errors/error-guard.ts';
import { operations, type SoatErrorBodies, type SoatMethods, type SoatPagers } from '../../generated/soat/client.ts';
import { offsetStep } from '../../paging/offset-step.ts';
import { paginate } from '../../paging/paginate.ts';
import { ReplyStream } from '../../stream/reply-stream.ts';
import type { WithReasons } from './error-bodies.ts';
import { foldChunk } from './fold-chunk.ts';

export type * from '../../generated/soat/public-types.ts';
export type { ChatErrorResponse, ErrorResponse } from './error-bodies.ts';

/** The options of `createSoat`. */
export interface SoatOptions extends ClientOptions {
  /** A project key, `sk_…`, or a user's JWT. */
  token: Token;
}

/** A client for SOAT. */
export interface Soat extends SoatMethods, RawRequests {}

const pagers: SoatPagers = {
  listConversations: ({ data, total }, query) => offsetStep({ items: data, key: 'id', total }, query),
  listConversationMessages: ({ data, total }, query) => offsetStep({ items: data, key: 'document_id', total }, query),
};

/** Makes a client for SOAT. */
export function createSoat(options: SoatOptions): Soat {
  return createMethods<SoatMethods>(options, {
    api: 'soat',
    operations,
    hasSecretKeys: true,
    tokens: { bearerAuth: ['token', options.token] },
    lists: paginate(pagers),
    openStream: (call, response, connection) => new ReplyStream(call, response, connection, foldChunk),
  });
}

/** Whether SOAT answered with a JSON error, and if given, for this operation and status. It types `body`. */
export const isSoatError: ErrorGuard<WithReasons<SoatErrorBodies>> = errorGuard('soat');
