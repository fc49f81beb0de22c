import fc from 'fast-check';
import type { Operation } from '../../contract/contract.ts';
import type { Call } from '../../engine/exchange.ts';
import type { Rule } from '../../engine/rule.ts';
import type { Scenario } from '../../engine/scenario.ts';
import { requests, wire } from '../../engine/shared-rules.ts';
import { inputsOf } from '../../resources/inputs.ts';
import { reach } from '../../resources/reach.ts';
import type { Model } from '../../resources/resource.ts';
import { freeInputs, lessonsOf } from '../../resources/template.ts';
import { extremeValue } from '../../values/valid.ts';
import { someValues } from '../field-values.ts';
import { expectations } from '../rules.ts';
import { InferredBench, type Probe } from './bench.ts';
import { caseProbes } from './cases.ts';
import { credentialProbes } from './credentials.ts';
import { sendAllFields, sendGenerated, sendNul } from './generated.ts';
import { otherParentProbes } from './other-parent.ts';
import { otherTenantProbes } from './other-tenant.ts';
import { unknownIdProbes } from './unknown-ids.ts';

/** How many requests each further round of generated values has. */
const deeperRound = 6;

/**
 * What is sent to one operation: first whatever it takes to get a success, and then that request with one thing wrong
 * or unusual at a time. `room` is about how many of those there may be. More generated values follow in a scenario of
 * their own, as far as the limits allow.
 */
export function operationScenarios(model: Model, operation: Operation, room: number): Scenario[] {
  const access = [
    ...credentialProbes(operation),
    ...unknownIdProbes(model, operation),
    ...otherParentProbes(model, operation),
    ...otherTenantProbes(model, operation),
  ];
  const inputs = freeInputs(model, operation);
  const values = someValues(inputs, extremeValue);
  const shrink = (input: unknown): Iterable<unknown> =>
    values.canShrinkWithoutContext(input) ? values.shrink(input, undefined).map(({ value }) => value) : [];
  const generated = inputs.length === 0 ? 0 : Math.max(2, Math.round(room / 4));
  const directed: Scenario = {
    id: `contract/${operation.id}`,
    operation: operation.id,
    rules: rulesOf(model, operation, access),
    shrink,
    async run(t, input) {
      const bench = new InferredBench(t, model, operation);
      const seed = t.draw(fc.nat());
      await t.probe('ordinary', () => ordinary(bench, true), [wire.validAccepted]);
      if (t.repeating && t.violations.length > 0) return;
      const base = await baseRequest(bench);
      if (!base) return;
      // An operation that refuses everything may still crash, but is worth fewer requests.
      const cases = bench.isReached ? room - generated : Math.ceil(room / 4);
      await bench.run([...access, ...caseProbes(model, operation, base, cases, seed)]);
      if (bench.isReached) {
        await t.probe('all fields', () => sendAllFields(bench), []);
        await t.probe('nul', () => sendNul(bench), []);
      }
      const count = bench.isReached ? generated : Math.min(generated, 1);
      await sendGenerated(bench, values, { count, seed, input });
      bench.finish();
    },
  };
  const deeper: Scenario = {
    id: `values/${operation.id}`,
    operation: operation.id,
    rules: [wire.noServerError],
    inputs: fc.nat(),
    runs: 0,
    shrink,
    async run(t, input) {
      const bench = new InferredBench(t, model, operation);
      const seed = typeof input === 'number' ? input : 0;
      if (!bench.isReached && t.repeating) await t.trail.aside(() => ordinary(bench, false));
      if (bench.isReached) await sendGenerated(bench, values, { count: deeperRound, seed, input });
      bench.finish();
    },
  };
  return inputs.length > 0 ? [directed, deeper] : [directed];
}

function rulesOf(model: Model, operation: Operation, access: Probe[]): Rule[] {
  const watched = InferredBench.watches(model, operation);
  const hasCases = inputsOf(operation).some(
    ({ in: part, required }) => part === 'body' || (required && part !== 'path'),
  );
  const forCases = hasCases ? [requests.invalidRefused, requests.doubtfulRefused, expectations.bounds] : [];
  return [
    ...new Set([
      wire.noServerError,
      ...access.flatMap(({ rules }) => rules),
      ...(watched ? [watched] : []),
      ...forCases,
    ]),
  ];
}

async function ordinary(bench: InferredBench, judged: boolean): Promise<void> {
  await bench.furnish();
  const { answer } = await reach(bench.scope, bench.operation, judged);
  bench.t.pass(wire.validAccepted, bench.operation.id);
  bench.used(answer);
}

/** The request that the cases are changes to, if one can be built. */
async function baseRequest(bench: InferredBench): Promise<Call | undefined> {
  const { t, model, operation } = bench;
  let call: Call | undefined;
  await t.attempt(async () => {
    // A replay starts with nothing learnt.
    if (!bench.isReached && !lessonsOf(model).lacks.has(operation.id))
      await t.trail.aside(() => t.attempt(() => ordinary(bench, false), []));
    call = (await t.trail.aside(() => bench.request())).value.call;
  });
  return call;
}
