import { UserError } from '@turnwise/files';
import fc, { type Arbitrary } from 'fast-check';
import type { Operation } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import { rule as engineRule, type Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import { inputsOf, isFarReaching } from '../resources/inputs.ts';
import { isReference } from '../resources/references.ts';
import type { Model } from '../resources/resource.ts';
import { shrinkable } from '../values/shrinkable.ts';
import { validValue } from '../values/valid.ts';
import { Case } from './case.ts';
import { mentionsOf } from './mentions.ts';
import { operationNamed } from './names.ts';
import type { PackRule } from './rule.ts';

/** How many cases of a rule with `given` must run. */
const cases = 10;

/** The scenario that checks a pack's rule. The pack has passed `checkPack`, and `source` names it in errors. */
export function scenarioOf(definition: PackRule, model: Model, source: string, builtIn?: Rule): Scenario {
  const { id, promise, severity = 'error', given = {}, check } = definition;
  const mentions = mentionsOf(definition);
  const operations = mentions.operations.flatMap((name) => operationNamed(model.contract, name)?.id ?? []);
  const rule = builtIn ?? engineRule({ id, promise, severity, operations });
  const scenario: Scenario = {
    id: `pack/${id}`,
    rules: [rule],
    // Through JSON, so that the check gets the same values now as in a replay, and cannot alter the recipe.
    run: (t, input = {}) =>
      new Case(t, { rule, check, mentions, model, source }).run(JSON.parse(JSON.stringify(input))),
  };
  const arbitraries = Object.entries(given).map(([name, one]) => {
    if ('bodyOf' in one) return [name, bodies(model, operationNamed(model.contract, one.bodyOf) as Operation)];
    if (fc.sample(one, { seed: 0, numRuns: 20 }).every(isJson)) return [name, one];
    throw new UserError(
      `${source}: ${id}: given.${name}: Its values must be JSON, since a report keeps them. Convert them with .map().`,
    );
  });
  if (arbitraries.length === 0) return scenario;
  const { arbitrary, smaller } = shrinkable<unknown>(fc.record(Object.fromEntries(arbitraries)));
  return { ...scenario, runs: cases, inputs: arbitrary, shrink: smaller };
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
