import type { ApiError } from '../errors/api-error.ts';
import { errorGuard } from '../errors/error-guard.ts';

type RangeOf<Status extends number> = `${Status}` extends `${infer Digit}${string}` ? `${Digit}XX` : never;
type OrUndocumented<Body> = [Body] extends [never] ? Record<string, unknown> : Body;

/** The body that a document gives a status: its own, or else that of its range, or else the default one. */
type BodyOf<Bodies, Status extends number> = Bodies extends unknown
  ? number extends Status
    ? Bodies[keyof Bodies]
    : Status extends keyof Bodies
      ? Bodies[Status]
      : RangeOf<Status> extends keyof Bodies
        ? Bodies[RangeOf<Status>]
        : Bodies['default' & keyof Bodies]
  : never;

/** `Bodies` holds the error bodies of one API, by operation and then by status, range or `default`. */
export type ApiErrorGuard<Bodies> = <Id extends keyof Bodies = keyof Bodies, Status extends number = number>(
  error: unknown,
  operation?: Id,
  status?: Status,
) => error is ApiError<OrUndocumented<BodyOf<Bodies[Id], Status>>>;

/** Makes the `isApiError` of a generated client. */
export const apiErrorGuard = errorGuard as <Bodies>(api: string) => ApiErrorGuard<Bodies>;
