import { createMethods } from '../../core/create-methods.ts';
import type { ClientOptions, RequestOptions, Token } from '../../core/options.ts';
import type { RawRequests } from '../../core/raw-request.ts';
import { type ErrorGuard, errorGuard } from '../../errors/error-guard.ts';
import { TurnwiseError } from '../../errors/turnwise-error.ts';
import { type DomusErrorBodies, type DomusMethods, operations } from '../../generated/domus/client.ts';
import type { Message } from '../../generated/domus/public-types.ts';
import { paginate } from '../../paging/paginate.ts';
import { stopTurn, type TurnToStop } from './active-turn.ts';
import { envelope } from './envelope.ts';
import { withExactSequences } from './exact-sequences.ts';
import { followTurn, type SentTurn, type WaitOptions, waitForTurn } from './follow-turn.ts';
import { pagers } from './pagers.ts';

export type * from '../../generated/domus/public-types.ts';
export type { WaitOptions } from './follow-turn.ts';

/** The options of `createDomus`. */
export interface DomusOptions extends ClientOptions {
  /** The user's access token. */
  token: Token;
  /** The id of the token's user. */
  userId: string;
  /** The family to act in. */
  familyId: string;
  /** The user's IANA time zone. The default is the runtime's. */
  timezone?: string | undefined;
}

/** A client for Domus. Its methods resolve to the `data` of the answer's envelope. */
export interface Domus extends DomusMethods, RawRequests {
  /**
   * Waits until a turn sent with `stream_enabled` has completed or was interrupted, and gives the messages that
   * answer it, oldest first. Pass it the result of `sendChatMessage`. A turn that failed is a `StreamError`.
   */
  waitForTurn(sent: SentTurn, options?: WaitOptions): Promise<Message[]>;
  /**
   * Follows a turn that was sent with `stream_enabled`. Each time its answer changes, the loop gets all its messages
   * so far. The loop ends as `waitForTurn` does. Leaving it does not stop the turn.
   */
  followTurn(sent: SentTurn, options?: WaitOptions): AsyncIterable<Message[]>;
  /**
   * Interrupts a turn, or without `turn_id` whichever is active in the conversation. Unlike with `interruptChatTurn`,
   * a turn that has already ended is no error.
   */
  stopTurn(turn: TurnToStop, options?: RequestOptions): Promise<void>;
}

/** Makes a client for Domus. */
export function createDomus(options: DomusOptions): Domus {
  const validator = withExactSequences(options.validator);
  const methods = createMethods<DomusMethods>(
    { ...options, validator },
    {
      api: 'domus',
      operations,
      tokens: { bearerAuth: ['token', options.token] },
      headers: {
        'x-user-id': required('userId', options.userId),
        'x-family-id': required('familyId', options.familyId),
        'x-timezone': options.timezone ?? runtimeTimezone(),
      },
      ...envelope,
      lists: paginate(pagers),
    },
  );
  return {
    ...methods,
    waitForTurn: (sent, waitOptions) => waitForTurn(methods, sent, waitOptions),
    followTurn: (sent, waitOptions) => followTurn(methods, sent, waitOptions),
    stopTurn: (turn, requestOptions) => stopTurn(methods, turn, requestOptions),
  };
}

/** Whether Domus answered with a JSON error, and if given, for this operation and status. It types `body`. */
export const isDomusError: ErrorGuard<DomusErrorBodies> = errorGuard('domus');

function required(option: string, id: unknown): string {
  if (typeof id === 'string' && id.trim()) return id;
  throw new TurnwiseError(`${option} is missing. Domus needs it with every request.`);
}

function runtimeTimezone(): string {
  // A runtime whose zone is not set gives one of these two.
  const zone: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return !zone || zone === 'Etc/Unknown' ? 'UTC' : zone;
}
