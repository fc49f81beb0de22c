import { UserError } from '@turnwise/files';
import fc, { type Arbitrary } from 'fast-check';
import type { Operation } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import { inputsOf, isFarReaching } from '../resources/inputs.ts';
import { isReference } from '../resources/references.ts';
import type { Model } from '../resources/resource.ts';
import { validValue } from '../values/valid.ts';
import type { Setting } from './case.ts';
import { operationNamed } from './names.ts';
import type { PackRule } from './rule.ts';

/** The arbitraries of a rule's `given` by name, and the names of those that are never left out. */
export function arbitrariesOf(
  { given = {} }: PackRule,
  { model, contract }: Setting,
): { fields: Record<string, Arbitrary<unknown>>; required: string[] } {
  const entries = Object.entries(given).map(([name, one]) => {
    if ('bodyOf' in one) return [name, bodies(model(), operationNamed(contract, one.bodyOf) as Operation)];
    return [name, 'maybe' in one ? one.maybe : one];
  });
  const required = Object.keys(given).filter((name) => !('maybe' in (given[name] ?? {})));
  return { fields: Object.fromEntries(entries), required };
}

/** Throws for a `given` whose values a report could not keep. */
export function checkGiven({ id, given = {} }: PackRule, source: string): void {
  for (const [name, one] of Object.entries(given)) {
    if ('bodyOf' in one || fc.sample('maybe' in one ? one.maybe : one, { seed: 0, numRuns: 20 }).every(isJson))
      continue;
    throw new UserError(
      `${source}: ${id}: given.${name}: Its values must be JSON, since a report keeps them. Convert them with .map().`,
    );
  }
}

function bodies(model: Model, operation: Operation): Arbitrary<unknown> {
  const fields = fieldsOf(operation.body);
  const fixed = (name: string): unknown => model.values[`${operation.id} ${name}`] ?? model.values[name];
  const farReaching = inputsOf(operation)
    .filter(isFarReaching)
    .map(({ name }) => name);
  const kept = fields.flatMap(({ name, schema, required }) => {
    if (fixed(name) !== undefined) return [[name, { const: fixed(name) }]];
    const isRisky = isReference(model, operation, name) || farReaching.includes(name);
    return required || !isRisky ? [[name, schema]] : [];
  });
  const schema =
    fields.length > 0 ? { ...shapeOf(operation.body), properties: Object.fromEntries(kept) } : operation.body;
  return validValue(schema ?? {}, 'body');
}

function isJson(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isJson);
  if (!isObject(value)) return !['bigint', 'function', 'symbol'].includes(typeof value);
  return [null, Object.prototype].includes(Object.getPrototypeOf(value)) && Object.values(value).every(isJson);
}
