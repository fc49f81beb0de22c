import type { Operation } from '../core/dialect.ts';
import { isRecord } from '../core/json.ts';
import { ApiError } from './api-error.ts';

/** One `ApiError` type for each documented status, so that a test of `status` narrows `body`. */
type ErrorsOf<Bodies> = Bodies extends unknown
  ? { [Status in keyof Bodies]: ApiError<Status extends number ? Status : number, Bodies[Status]> }[keyof Bodies]
  : never;

export type ErrorGuard<Bodies> = <Id extends keyof Bodies = keyof Bodies>(
  error: unknown,
  operation?: Id,
) => error is ErrorsOf<Bodies[Id]>;

export function errorGuard<Bodies>(api: string, operations: Operation[]): ErrorGuard<Bodies> {
  const guard = (error: unknown, operation?: string): boolean => {
    if (!(error instanceof ApiError) || error.api !== api || !isRecord(error.body)) return false;
    const documented = operations.find(({ id }) => id === error.operation)?.errors.split(' ');
    return (
      (operation ?? error.operation) === error.operation &&
      Boolean(documented?.some((status) => status === 'default' || Number(status) === error.status))
    );
  };
  return guard as ErrorGuard<Bodies>;
}
