import fc, { type Arbitrary } from 'fast-check';
import { isValid } from '../../contract/validate.ts';
import { hazardsIn } from '../../engine/hazards.ts';
import { wire } from '../../engine/shared-rules.ts';
import type { Violation } from '../../engine/violation.ts';
import { inputsOf, type Values } from '../../resources/inputs.ts';
import { hasWord } from '../../resources/names.ts';
import { isInside } from '../../resources/resource.ts';
import { createdBy } from '../../resources/safety.ts';
import { freeInputs, labelOf } from '../../resources/template.ts';
import { isRead } from '../../resources/verbs.ts';
import { isFreeText } from '../../values/ordinary.ts';
import { plainValues } from '../field-values.ts';
import type { InferredBench } from './bench.ts';

/** How many requests may go into finding the part of some values that crashes an operation. */
const maxNarrowing = 12;
/** Servers and proxies refuse a longer URL before the API sees it, in a way that no document describes. */
const longestQuery = 6000;

/** Each request's values become the trial's input, so that a failure is repeated and shrunk from them alone. */
export async function sendGenerated(
  bench: InferredBench,
  arbitrary: Arbitrary<Values>,
  { count, seed, input }: { count: number; seed: number; input: unknown },
): Promise<void> {
  const { t } = bench;
  const drawn = (): Values[] => (count > 0 ? fc.sample(arbitrary, { seed, numRuns: count }) : []);
  let hasNarrowed = t.repeating;
  for (const values of arbitrary.canShrinkWithoutContext(input) ? [input] : drawn()) {
    await t.probe('generated', async () => {
      const crash = await crashOf(bench, values);
      if (!crash || isExplained(crash)) return;
      if (!hasNarrowed) await narrow(bench, arbitrary, crash);
      // A second crash that has not been narrowed could not be told from the first.
      else if (!t.repeating) t.violations.splice(t.violations.indexOf(crash), 1);
      hasNarrowed = true;
    }, []);
  }
}

async function crashOf(bench: InferredBench, values: Values): Promise<Violation | undefined> {
  const { t } = bench;
  const before = t.violations.length;
  t.input = values;
  await t.trail.aside(() => sendValues(bench, values));
  return t.violations.slice(before).find(({ rule }) => rule === wire.noServerError);
}

/** Half of a surrogate pair cannot be encoded, which is cause enough. */
const isExplained = ({ answer }: Violation): boolean =>
  answer !== undefined && hazardsIn(answer.call).some(({ kind }) => kind === 'lone-surrogate');

/** Crashes are grouped by the hazards in their requests, so those that play no part have to go first. */
async function narrow(bench: InferredBench, arbitrary: Arbitrary<Values>, first: Violation): Promise<void> {
  const { violations } = bench.t;
  let [crash, tries] = [first, 0];
  let smaller = arbitrary.shrink(first.recipe.input as Values, undefined);
  for (let next = smaller.next(); !next.done && tries < maxNarrowing; next = smaller.next(), tries++) {
    const again = await crashOf(bench, next.value.value);
    if (!again) continue;
    violations.splice(violations.indexOf(crash), 1);
    crash = again;
    smaller = arbitrary.shrink(next.value.value, undefined);
  }
}

/** Most databases refuse a NUL, and few servers check for one. It is too likely a crash to leave to chance. */
export async function sendNul(bench: InferredBench): Promise<void> {
  const text = 'a\0b';
  const texts = freeInputs(bench.model, bench.operation).filter(
    ({ schema, name }) => isFreeText(schema, name) && isValid(schema, text),
  );
  if (texts.length > 0) await sendValues(bench, Object.fromEntries(texts.map(({ location }) => [location, text])));
}

/** Sends a value for every field. A create goes twice, which is how a unique index that nobody checks for shows. */
export async function sendAllFields(bench: InferredBench): Promise<void> {
  const { t, model, operation } = bench;
  const isCreate = operation.method === 'POST' && createdBy(model, operation) !== undefined;
  const ownIds = inputsOf(operation).filter(
    ({ in: part, name }) => isCreate && part === 'body' && hasWord(name, /^(external|idempotency)$/),
  );
  const inputs = [...freeInputs(model, operation), ...ownIds];
  if (inputs.length < 2 && !isCreate) return;
  const { call } = await bench.request(madeSafe(bench, plainValues(inputs, t)));
  const answer = await bench.send({ ...call, anyRefusal: true });
  if (isCreate && answer.ok) await bench.send({ ...call, about: 'duplicate', anyRefusal: true });
}

async function sendValues(bench: InferredBench, values: Values): Promise<void> {
  const given = madeSafe(bench, values);
  const [location, another] = Object.keys(given);
  const about =
    location === undefined || another !== undefined
      ? undefined
      : `in-${location.replace(/^\w+\./, '').replace(/\W+/g, '-')}`;
  await bench.send({ ...(await bench.request(given)).call, anyRefusal: true, about });
}

function madeSafe({ t, model, operation }: InferredBench, values: Values): Values {
  if (isRead(operation)) return fittingUrl(values);
  const given = wellFormed(fittingUrl(values));
  // A name that is not under one of the run's own things keeps a mark, so that it is nobody else's.
  const label = labelOf(model, operation);
  if (label && label.location in given && !isInside(createdBy(model, operation))) {
    const marked = `${t.mark()}${given[label.location] ?? ''}`;
    if (isValid(label.schema, marked)) given[label.location] = marked;
    else delete given[label.location];
  }
  return given;
}

function fittingUrl(values: Values): Values {
  let room = longestQuery;
  const fitting = Object.entries(values).filter(([location, value]) => {
    const length = location.startsWith('query') ? encodeURIComponent(JSON.stringify(value) ?? '').length : 0;
    if (length > room) return false;
    room -= length;
    return true;
  });
  return Object.fromEntries(fitting);
}

/** A server may store half of a surrogate pair, and then fail on every list that holds it, whoever asks. */
const wellFormed = (values: Values): Values =>
  JSON.parse(JSON.stringify(values).replace(/(?<!\\)((?:\\\\)*)\\ud[89a-f][0-9a-f]{2}/g, '$1'));
