import type { JsonObject } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import type { Exchange } from '../engine/exchange.ts';
import { timeOf } from '../engine/expectation.ts';
import type { Trial } from '../engine/trial.ts';
import { sentIn } from '../resources/inputs.ts';
import { bare } from '../resources/names.ts';
import { recordIn } from '../resources/records.ts';
import type { Resource } from '../resources/resource.ts';
import { expectations } from './rules.ts';

/** Clocks differ by less than this, and time zones by more. */
const mostSkewMs = 10 * 60_000;

const fieldNamed = ({ record }: Resource, names: RegExp, type: string): string | undefined =>
  fieldsOf(record).find(({ name, schema }) => names.test(bare(name)) && shapeOf(schema).type === type)?.name;

/** The field in which a server may number a resource's things. */
export const numberField = (resource: Resource): string | undefined =>
  fieldNamed(resource, /^(position|number|index|sequence|seq)$/, 'integer');

export const updateTimeField = (resource: Resource): string | undefined =>
  fieldNamed(resource, /^(last)?(updated|modified)(at|on|time)?$/, 'string');

/** The number that the server gave a new thing by itself. */
export function numberGiven(answer: Exchange, field: string | undefined): unknown {
  return field === undefined || field in sentIn(answer) ? undefined : recordIn(answer)?.[field];
}

/** A thing's time of update, and when the answer that showed it came. */
export interface Stamp {
  text: string;
  seenAt: number;
}

export function stampIn(resource: Resource, record: JsonObject, { endedAt }: Exchange): Stamp | undefined {
  const text = record[updateTimeField(resource) ?? ''];
  return typeof text === 'string' && /(z|[+-]\d\d:\d\d)$/i.test(text) ? { text, seenAt: endedAt } : undefined;
}

/** Holds the time that an update shows to the server's own clock, and to the time that the thing had before it. */
export function checkUpdateTime(t: Trial, answer: Exchange, before: Stamp, after: Stamp): void {
  const { operation, headers, startedAt } = answer;
  const [earlier, later, now] = [timeOf(before.text), timeOf(after.text), Date.parse(headers.date ?? '')];
  const tickMs = earlier % 1000 === 0 ? 1000 : 1;
  const isStuck = after.text === before.text && startedAt - before.seenAt > tickMs + 1;
  const isOff = later < earlier || (after.text !== before.text && Math.abs(later - now) > mostSkewMs);
  t.check(expectations.updateTime, !isStuck && !isOff, {
    message: `${operation.id} changed a field, and its time of update ${isStuck ? 'stayed the same' : 'is not the present'}.`,
    operation: operation.id,
    expected: headers.date,
    received: after.text,
  });
}
