import fc from 'fast-check';
import type { Operation } from '../contract/contract.ts';
import type { Scenario } from '../engine/scenario.ts';
import { requests, wire } from '../engine/shared-rules.ts';
import { inputsOf } from '../resources/inputs.ts';
import { reach } from '../resources/reach.ts';
import type { Model } from '../resources/resource.ts';
import { freeInputs, lessonsOf } from '../resources/template.ts';
import { extremeValue } from '../values/valid.ts';
import { accessProbes, type Probe } from './access.ts';
import { Bench } from './bench.ts';
import { caseProbes } from './cases.ts';
import { plainValues, someValues } from './field-values.ts';
import { sendGenerated, sendValues } from './generated.ts';
import { expectations } from './rules.ts';

/**
 * What is sent to one operation: first whatever it takes to get a success, and then that request with one thing wrong
 * or unusual at a time. `room` is about how many of those there may be. More generated values follow in a scenario of
 * their own, as far as the limits allow.
 */
export function operationScenarios(model: Model, operation: Operation, room: number): Scenario[] {
  const access = accessProbes(model, operation);
  const inputs = freeInputs(model, operation);
  const values = someValues(inputs, extremeValue);
  const watched = Bench.watches(model, operation);
  const hasCases = inputsOf(operation).some(
    ({ in: part, required }) => part === 'body' || (required && part !== 'path'),
  );
  const shrink = (input: unknown): Iterable<unknown> =>
    values.canShrinkWithoutContext(input) ? values.shrink(input, undefined).map(({ value }) => value) : [];
  const generated = inputs.length === 0 ? 0 : Math.max(2, Math.round(room / 4));
  const directed: Scenario = {
    id: `contract/${operation.id}`,
    operation: operation.id,
    rules: [
      ...new Set([
        wire.noServerError,
        ...access.flatMap(({ rules }) => rules),
        ...(watched ? [watched] : []),
        ...(hasCases ? [requests.invalidRefused, requests.doubtfulRefused, expectations.bounds] : []),
      ]),
    ],
    shrink,
    async run(t, input) {
      const bench = new Bench(t, model, operation);
      const salt = t.draw(fc.nat());
      await t.probe('ordinary', () => ordinary(bench, true), [wire.validAccepted]);
      const { templates, lacks } = lessonsOf(model);
      let base: Awaited<ReturnType<Bench['request']>> | undefined;
      if (t.repeating && t.violations.length > 0) return;
      await t.attempt(async () => {
        // A replay starts with nothing learnt.
        if (!templates.has(operation.id) && !lacks.has(operation.id))
          await t.trail.aside(() => t.attempt(() => ordinary(bench, false), []));
        base = (await t.trail.aside(() => bench.request())).value;
      });
      if (!base) return;
      const cases = caseProbes(
        model,
        operation,
        base.call,
        bench.isReached ? room - generated : Math.ceil(room / 4),
        salt,
      );
      await runRow(bench, [...access, ...cases]);
      if (inputs.length > 1 && bench.isReached)
        await t.probe('all fields', () => sendValues(bench, plainValues(inputs, t)), []);
      await sendGenerated(bench, values, bench.isReached ? generated : Math.min(generated, 1), salt, input);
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
      const bench = new Bench(t, model, operation);
      if (!bench.isReached && t.repeating) await t.trail.aside(() => ordinary(bench, false));
      if (bench.isReached) await sendGenerated(bench, values, 6, typeof input === 'number' ? input : 0, input);
      bench.finish();
    },
  };
  return inputs.length > 0 ? [directed, deeper] : [directed];
}

async function ordinary(bench: Bench, judged: boolean): Promise<void> {
  await bench.furnish();
  const { answer } = await reach(bench.scope, bench.operation, judged);
  bench.t.pass(wire.validAccepted, bench.operation.id);
  bench.used(answer);
}

/** The things are read once before a row of refusals and once after. Only a change has the row sent again, closely. */
async function runRow(bench: Bench, probes: Probe[]): Promise<void> {
  const { t, watch } = bench;
  for (const { label, rules, run } of probes) await t.probe(label, () => run(bench), rules);
  await t.trail.aside(() => watch.settle());
  if (!watch.disturbed) return;
  bench.reset();
  Object.assign(watch, { disturbed: false, closely: true });
  await runRow(bench, probes);
}
