import { randomUUID } from 'node:crypto';
import { withValue } from '../../contract/json.ts';
import { isValid } from '../../contract/validate.ts';
import type { Things } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import type { Trial } from '../../engine/trial.ts';
import { ordinaryValues } from '../../values/ordinary.ts';
import { type Field, isWithin, nameOf, pathOf, typeOf } from './fields.ts';

export interface Sampling {
  t: Trial;
  scope: Things;
  /** A location to include although it is optional. */
  focus?: string;
}

/** The smallest ordinary valid request: the required fields, and those on the way to the focus. */
export async function sampleCall(fields: Field[], sampling: Sampling): Promise<Call> {
  let call: unknown = { tenant: sampling.scope.tenant };
  for (const field of fields.filter((candidate) => isWanted(candidate, sampling))) {
    call = withValue(call, pathOf(field.location), await sampleValue(field, sampling));
  }
  return call as Call;
}

export async function sampleValue(field: Field, sampling: Sampling): Promise<unknown> {
  const { schema, hint, children, location } = field;
  const { t, scope } = sampling;
  if (hint.value) return hint.value(t, scope);
  if (schema.enum) return schema.enum[0];
  switch (typeOf(schema)) {
    case 'object': {
      const entries: [string, unknown][] = [];
      for (const child of children) {
        // A map gets one entry, so that a write which should not have happened can be seen.
        const isMap = child.location.endsWith('{}');
        const name = isMap ? 'sample' : child.location.slice(location.length + 1);
        if (isMap || isWanted(child, sampling)) entries.push([name, await sampleValue(child, sampling)]);
      }
      return Object.fromEntries(entries);
    }
    case 'array':
      return sampleItems(field, Math.max(1, schema.minItems ?? 0), sampling);
    default: {
      const mark = t.mark();
      const plainest =
        { integer: 1, number: 1, boolean: false }[typeOf(schema) ?? ''] ??
        (schema.format === 'uuid' ? randomUUID() : mark);
      return isValid(schema, plainest) ? plainest : ordinaryValues(schema, nameOf(field), mark)[0];
    }
  }
}

export async function sampleItems({ children: [item] }: Field, count: number, sampling: Sampling): Promise<unknown[]> {
  const items: unknown[] = [];
  while (item && items.length < count) items.push(await sampleValue(item, sampling));
  return items;
}

function isWanted({ required, hint, location }: Field, { focus }: Sampling): boolean {
  return required || hint.always === true || (focus !== undefined && isWithin(focus, location));
}
