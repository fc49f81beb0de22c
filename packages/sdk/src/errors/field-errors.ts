import { isRecord } from '../core/json.ts';
import { oneLine } from './server-words.ts';
import type { FieldErrors } from './turnwise-error.ts';

/** Takes what is usable from a server's map of messages, where a lone message may stand without its array. */
export function toFieldErrors(map: unknown): FieldErrors {
  const entries = Object.entries(isRecord(map) ? map : {}).map(
    ([field, messages]) => [field, [messages].flat().filter((message) => typeof message === 'string')] as const,
  );
  return Object.fromEntries(entries.filter(([, messages]) => messages.length > 0));
}

/** The fields' messages on one line. */
export function describeFieldErrors(fieldErrors: FieldErrors): string {
  return Object.entries(fieldErrors)
    .map(([field, messages]) => (field && `${field}: `) + [...new Set(messages)].join(', '))
    .join('; ');
}

/** Adds the fields' messages to the reason of a failure, each once. */
export function withFieldErrors(
  reason: string,
  fieldErrors: FieldErrors,
): { reason: string; fieldErrors: FieldErrors } {
  const details = oneLine(describeFieldErrors(fieldErrors));
  // Laravel makes its summary of the first field's message.
  const isRepeated = Object.values(fieldErrors)
    .flat()
    .some((message) => reason.includes(oneLine(message)));
  return { reason: isRepeated ? `: ${details}` : reason + (details && ` (${details})`), fieldErrors };
}
