import type { Operation } from '../contract/contract.ts';
import type { Api } from './api.ts';

/** Whether HTTP itself promises that an operation changes nothing. A read-only run sends no other. */
export function isSafe({ method }: Operation): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** Whether an operation only reads, so that it may be sent again, and may lag behind a write. */
export function isRead(api: Pick<Api, 'reads'>, operation: Operation): boolean {
  return api.reads?.(operation) ?? isSafe(operation);
}
