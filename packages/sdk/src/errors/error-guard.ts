import { isRecord } from '../core/json.ts';
import { ApiError } from './api-error.ts';

type StatusOf<Bodies> = Bodies extends unknown ? keyof Bodies : never;
type BodyOf<Bodies, Status> = Bodies extends unknown ? Bodies[Status & keyof Bodies] : never;

/** `Bodies` holds the error bodies of one API, by operation and then by status. */
export type ErrorGuard<Bodies> = <
  Id extends keyof Bodies = keyof Bodies,
  Status extends StatusOf<Bodies[Id]> = StatusOf<Bodies[Id]>,
>(
  error: unknown,
  operation?: Id,
  status?: Status,
) => error is ApiError<BodyOf<Bodies[Id], Status>>;

export function errorGuard<Bodies>(api: string): ErrorGuard<Bodies> {
  const guard = (error: unknown, operation?: string, status?: unknown): boolean =>
    error instanceof ApiError &&
    error.api === api &&
    isRecord(error.body) &&
    (operation ?? error.operation) === error.operation &&
    (status ?? error.status) === error.status;
  return guard as ErrorGuard<Bodies>;
}
