import type { Operation } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { race, type Write } from '../engine/race.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Problem } from '../engine/violation.ts';
import { sentIn } from '../resources/inputs.ts';
import { recordIn } from '../resources/records.ts';
import type { Model, Resource } from '../resources/resource.ts';
import { Scope, type Thing } from '../resources/scope.ts';
import { labelOf, lessonsOf } from '../resources/template.ts';
import { numberGiven } from './bookkeeping.ts';
import { shows } from './compare.ts';
import { anotherValue, takesAnyValue } from './field-values.ts';
import { type Habits, habitsOf } from './habits.ts';
import { identityOf, listsOf, walkList } from './list-reader.ts';
import { lawsOf } from './rules.ts';

const atOnce = 4;

const writeOf = (operation: Operation, call: Call): Write => [operation.id, call];

/** Sends a resource's writes at once. Each that is accepted must have its effect. */
export function raceScenarios(model: Model, resource: Resource): Scenario[] {
  const [create] = resource.creates
    .slice(0, 1)
    .filter((one) => !model.withheld(one) && listsOf(model, resource).length > 0);
  const patch = resource.updates.find(
    (one) => one.method === 'PATCH' && !model.withheld(one) && resource.read && !model.withheld(resource.read),
  );
  if (!patch && !create) return [];
  return [
    {
      id: `laws/${resource.name}/races`,
      rules: [lawsOf(resource).concurrent],
      alone: 'last',
      stresses: true,
      async run(t) {
        const habits = await habitsOf(new Scope(t, model), resource);
        if (create) await t.probe('creates', () => creates(new Scope(t, model), resource, create, habits));
        if (patch) await t.probe('updates', () => updates(new Scope(t, model), resource, patch, habits));
      },
    },
  ];
}

/** Each accepted create gives a thing of its own, and the list has them all. */
async function creates(
  scope: Scope,
  resource: Resource,
  operation: Operation,
  { lists: [list], numbers }: Habits,
): Promise<void> {
  if (!list) return;
  const prepare = async (): Promise<[undefined, Write[]]> => {
    const writes: Write[] = [];
    while (writes.length < atOnce) writes.push(writeOf(operation, (await scope.request(operation)).call));
    return [undefined, writes];
  };
  const outcome = async (_: undefined, answers: Exchange[]) => {
    const accepted = answers.filter(({ ok }) => ok);
    const ids = accepted.flatMap((answer) => identityOf(resource, { ...sentIn(answer), ...recordIn(answer) }) ?? []);
    const walk = await walkList(scope, list);
    const listed = walk?.rows.map((row) => identityOf(resource, row)) ?? [];
    // Without a name, equal requests may be meant to give the same thing.
    const isDistinct = new Set(ids).size === ids.length || !labelOf(scope.model, operation);
    const given = accepted.flatMap((answer) => numberGiven(answer, numbers) ?? []);
    if (new Set(given).size < given.length && new Set(ids).size === ids.length)
      return {
        holds: false,
        message: `${operation.id} gave the same ${numbers} to things that were made at once.`,
        received: given,
      };
    const holds = isDistinct && (!walk?.whole || ids.every((id) => listed.includes(id)));
    const message = `${operation.id} accepted ${accepted.length} requests that were sent at once, and there are not as many new things.`;
    return { holds, message, expected: ids, received: listed, mustRepeat: walk && walk.pages.length > 1 };
  };
  await raceOnce(scope, resource, prepare, outcome);
}

/** Updates that each name another field, or another key of a map, do not undo each other. */
async function updates(base: Scope, resource: Resource, operation: Operation, { kept }: Habits): Promise<void> {
  const { t, model } = base;
  const inputs = (kept.get(operation) ?? []).filter(takesAnyValue);
  const chosen =
    inputs[0]?.location === 'body' ? Array.from({ length: atOnce }, () => inputs).flat() : inputs.slice(0, atOnce);
  if (chosen.length < 2) return;
  const label = labelOf(model, operation);
  const prepare = async (): Promise<[Thing, Write[]]> => {
    const thing = await base.make(resource);
    const writes: Write[] = [];
    for (const input of chosen) {
      const values = {
        ...(label && !label.required && { [label.location]: undefined }),
        [input.location]: anotherValue(input, thing.record[input.name], t.mark()),
      };
      writes.push(writeOf(operation, (await base.about(thing).request(operation, values)).call));
    }
    return [thing, writes];
  };
  const outcome = async (thing: Thing, answers: Exchange[]) => {
    const bodies = answers.filter(({ ok }) => ok).map(sentIn);
    const once = bodies
      .flatMap((body) => Object.entries(body))
      .filter(([name]) => bodies.filter((body) => name in body).length === 1);
    const record: JsonObject | undefined = recordIn(await base.about(thing).call(resource.read as Operation));
    const lost = once.filter(([name, value]) => isObject(record) && !shows(value, record[name], true));
    const message = `${operation.id} accepted updates of different fields that were sent at once, and ${lost.map(([name]) => name).join(' and ')} did not take effect.`;
    return {
      holds: lost.length === 0,
      message,
      expected: Object.fromEntries(lost),
      received: Object.fromEntries(lost.map(([name]) => [name, record?.[name]])),
    };
  };
  await raceOnce(base, resource, prepare, outcome);
}

/** A server that has failed one burst is spared the others, which could only say the same or bring it down. */
async function raceOnce<Made>(
  { t, model }: Scope,
  resource: Resource,
  prepare: () => Promise<[Made, Write[]]>,
  outcome: (made: Made, answers: Exchange[]) => Promise<Problem & { holds: boolean }>,
): Promise<void> {
  const lessons = lessonsOf(model);
  if (lessons.failsBursts && !t.repeating)
    t.inapplicable('The server has failed writes that were sent at once, so no more are.');
  const watched: typeof outcome = (made, answers) => {
    lessons.failsBursts ||= answers.some(({ status }) => status >= 500);
    return outcome(made, answers);
  };
  try {
    await race(t, lawsOf(resource).concurrent, prepare, watched, true);
  } catch (error) {
    if (!(error instanceof Halt) || error.isDeliberate || error.endsScenario) throw error;
    if (typeof error.details.by === 'string' && !resource.declared)
      t.inapplicable('The same writes have no such effect when they are sent one by one.');
    lessons.failsBursts = true;
    throw error;
  }
}
