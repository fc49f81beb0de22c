import { broken } from '../../engine/exchange.ts';
import type { VelentsTrial } from './types.ts';

/** A support answer's payload. Its absence or wrong type has been reported already, and ends the scenario. */
export function dataOf<T>(t: VelentsTrial, { body }: { body: { data?: T } }): NonNullable<T> {
  const data = body?.data;
  const isBroken = [data].flat().some((part) => part === broken);
  return data === undefined || data === null || isBroken ? t.stop() : data;
}

/** A field that may be absent or of the wrong type. */
export const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** A time in milliseconds. One that cannot be read is `NaN`, and so is neither before nor after any other. */
export const timeOf = (value: unknown): number => Date.parse(textOf(value) ?? '');

const markPatterns = new WeakMap<object, RegExp>();

/** The marks of this run in a value. They tell whose a text is, wherever it turns up. */
export function marksIn(t: VelentsTrial, value: unknown): string[] {
  const pattern = markPatterns.get(t.session) ?? new RegExp(t.mark().replace(/\w+$/, '[0-9a-z]+'), 'g');
  markPatterns.set(t.session, pattern);
  return JSON.stringify(value)?.match(pattern) ?? [];
}
