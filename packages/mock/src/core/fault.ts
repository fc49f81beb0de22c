import { type Dialect, encodeReply, Refusal, type Route, type WireResponse } from '@turnwise/domain';
import { requireCount, requireDuration, requireKeys } from './arguments.ts';
import type { EventOf } from './operation-types.ts';

type Failure<Reply> = Reply extends { status: infer Status extends number }
  ? `${Status}` extends `2${string}`
    ? never
    : Reply
  : never;

type StatusFault<Reply> = Reply extends { status: infer Status; body?: infer Body }
  ?
      | Status
      | {
          status: Status;
          /** The text of the API's own error body. */
          message?: string;
          /** A whole body, in place of that one. */
          body?: Body;
          headers?: Record<string, string>;
          delayMs?: number;
        }
  : never;

type DropFault<Reply> = [EventOf<Reply>] extends [never] ? never : { dropAfter: number; delayMs?: number };

/**
 * What goes wrong with a call: a documented error status, `'network'`, a wait of `delayMs` before it is served, or a
 * stream that drops after `dropAfter` events.
 */
export type Fault<Reply> =
  | StatusFault<Failure<Reply>>
  | 'network'
  | { network: true; delayMs?: number; status?: never }
  | { delayMs: number; status?: never }
  | DropFault<Reply>;

export interface PlannedFault {
  delayMs: number;
  /** In place of the real answer. */
  answer?: WireResponse | 'network';
  dropAfter?: number;
}

interface AnyFault {
  status?: number;
  message?: string;
  body?: unknown;
  headers?: Record<string, string>;
  network?: true;
  delayMs?: number;
  dropAfter?: number;
}

/** Further fields that an API's error body must have, by status. */
export type ErrorDetails = Record<number, Record<string, unknown>>;

const KEYS = ['status', 'message', 'body', 'headers', 'network', 'delayMs', 'dropAfter'];

/** Checks a fault and builds its answer now, so that a mistake is thrown at the test's own line. */
export function planFault(route: Route, dialect: Dialect, details: ErrorDetails, given: unknown): PlannedFault {
  const fault = inFull(given);
  const { status, network, dropAfter, delayMs } = fault;
  requireDuration('delayMs', delayMs);
  const kinds = [status, network, dropAfter].filter((kind) => kind !== undefined).length;
  const hasContent = (fault.message ?? fault.body ?? fault.headers) !== undefined;
  if (kinds > 1 || (kinds === 0 && delayMs === undefined) || (hasContent && status === undefined)) {
    throw new TypeError('A fault is of one kind. Give either status, network or dropAfter, or delayMs alone.');
  }
  if (dropAfter !== undefined) {
    requireStream(route, "Use 'network' to fail it with no answer.");
    requireCount('dropAfter', dropAfter);
  }
  const answer = status === undefined ? undefined : errorAnswer(route, dialect, details[status], status, fault);
  return { delayMs: delayMs ?? 0, dropAfter, answer: network ? 'network' : answer };
}

export function requireStream({ operation, responses }: Route, remedy: string): void {
  if (!responses[200]?.events) throw new TypeError(`${operation} never streams. ${remedy}`);
}

function inFull(given: unknown): AnyFault {
  if (typeof given === 'number') return { status: given };
  if (given === 'network') return { network: true };
  requireKeys("A fault that is neither a status nor 'network'", given, KEYS);
  return given as AnyFault;
}

function errorAnswer(
  route: Route,
  dialect: Dialect,
  details: ErrorDetails[number] | undefined,
  status: number,
  fault: AnyFault,
): WireResponse {
  requireErrorStatus(route, status);
  const { message = `The mock was told to fail ${route.operation} with ${status}.` } = fault;
  const issues = status === 422 ? [{ in: 'body' as const, field: [], problem: 'must be valid' }] : [];
  const { body = dialect.refuse(new Refusal(status, message, { issues, details }), route).body } = fault;
  const headers = { ...(status === 429 && { 'retry-after': '1' }), ...fault.headers };
  try {
    return encodeReply(route, { status, headers, body }, () => undefined);
  } catch (cause) {
    const problem = cause instanceof Error ? cause.message : cause;
    const remedy = 'Correct it, or give only a message.';
    throw new TypeError(`This ${status} of ${route.operation} breaks the spec: ${problem} ${remedy}`, { cause });
  }
}

function requireErrorStatus({ operation, responses }: Route, status: number): void {
  const isError = Number.isInteger(status) && status >= 400 && status < 600;
  if (isError && (responses[status] ?? responses.default)) return;
  const documented = Object.keys(responses).filter((other) => Number(other) >= 400);
  const choices = responses.default ? 'one from 400 to 599' : `one of: ${documented.join(', ')}`;
  throw new TypeError(`${operation} documents no error ${status}. Use ${choices}.`);
}
