import type { Operation } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid } from '../contract/validate.ts';
import type { Exchange } from '../engine/exchange.ts';
import { requests } from '../engine/shared-rules.ts';
import { bodyValues, sentIn, type Values } from '../resources/inputs.ts';
import { oneOf } from '../resources/names.ts';
import { reach } from '../resources/reach.ts';
import { recordIn } from '../resources/records.ts';
import type { Resource } from '../resources/resource.ts';
import { labelOf, lessonsOf } from '../resources/template.ts';
import { anotherValue } from './field-values.ts';
import type { Entry, Mirror } from './mirror.ts';
import { expectations } from './rules.ts';
import { stepsFrom } from './states.ts';

/** What a write sends: generated values by location, or plain ones for every field or for the one at a place. */
export interface Writing {
  slot: number;
  values?: Values;
  plain?: 'all' | number;
}

export const unchangedRule = ({ declared }: Resource) =>
  declared ? requests.refusalChangesNothing : expectations.unchanged;

const verify = (mirror: Mirror, entry?: Entry): Promise<void> =>
  mirror.scope.t.probe('verify', () => mirror.verify(entry));

/** The values to send, of those that the operation is known to keep. */
function valuesFor(
  { scope, habits }: Mirror,
  operation: Operation,
  { values = {}, plain }: Writing,
  entry?: Entry,
): Values {
  const { t, model } = scope;
  const kept = habits.kept.get(operation) ?? [];
  const label = labelOf(model, operation);
  const entries = kept.flatMap((input, at) => {
    const current = entry?.fields.get(input.name)?.value;
    if (plain === 'all' || (plain !== undefined && plain % kept.length === at))
      return [[input.location, anotherValue(input, current, t.mark())]];
    if (!Object.hasOwn(values, input.location)) return [];
    // A name keeps a mark, so that it is nobody else's.
    const value = input === label ? `${t.mark()} ${values[input.location]}` : values[input.location];
    return isValid(input.schema, value) ? [[input.location, value]] : [];
  });
  return Object.fromEntries(entries);
}

/** A switch or a choice may take a thing out of a list that has a filter by default. */
const mayHide = ({ habits }: Mirror, { operation, call }: Exchange): boolean =>
  (habits.kept.get(operation) ?? []).some(
    ({ name, schema }) =>
      name in sentIn(call) && (shapeOf(schema).enum || shapeOf(schema).type === 'boolean' || /stat/i.test(name)),
  );

export async function create(mirror: Mirror, writing: Writing): Promise<void> {
  const { scope, resource, entries } = mirror;
  const [operation] = resource.creates;
  if (entries.get(writing.slot)?.removedBy === undefined && entries.has(writing.slot)) return;
  const values = operation && valuesFor(mirror, operation, writing);
  const first = await scope.t.trail.aside(() => scope.tryToMake(resource, values));
  // A sequence has no use for a slot that stays empty.
  const { thing, answer } = first.value.thing ? first.value : await scope.tryToMake(resource);
  if (!thing) return;
  scope.t.trail.cite(thing.exchanges);
  const entry: Entry = {
    thing,
    fields: new Map(),
    mayBeHidden: answer && values && Object.keys(values).length > 0 && mayHide(mirror, answer),
  };
  // A database may give the id of a removed thing to the next.
  for (const other of [...entries.values()])
    if (JSON.stringify(other.thing.path) === JSON.stringify(thing.path) && other.removedBy) mirror.drop(other);
  entries.set(writing.slot, entry);
  if (!answer) return;
  mirror.wrote(entry, answer);
  const { states } = resource;
  if (states)
    entry.fields.set(states.field, { value: sentIn(answer.call)[states.field] ?? states.initial, by: answer });
  await verify(mirror, entry);
}

export async function update(mirror: Mirror, operation: Operation, writing: Writing): Promise<void> {
  const entry = mirror.entries.get(writing.slot);
  if (!entry || !mirror.habits.kept.has(operation)) return;
  const values = valuesFor(mirror, operation, writing, entry);
  if (entry.removedBy) return operation.method === 'PUT' ? undefined : afterRemoval(mirror, entry, operation, values);
  if (Object.keys(values).length === 0) return;
  const scope = mirror.scope.about(entry.thing);
  const { call } = await scope.request(operation, values);
  const optional =
    lessonsOf(scope.model).templates.get(operation.id)?.include.length === 1 ||
    !lessonsOf(scope.model).templates.has(operation.id);
  const label = labelOf(scope.model, operation);
  // An update that names fewer fields shows more of what it does to the others.
  const least =
    label && !label.required && optional && !(label.location in values) && isObject(call.body)
      ? { ...call, body: Object.fromEntries(Object.entries(call.body).filter(([name]) => name !== label.name)) }
      : call;
  const answer = await scope.send(operation, least);
  if (answer.status >= 500) entry.fields.clear();
  else if (!answer.ok) mirror.saw(answer, unchangedRule(mirror.resource));
  else {
    entry.mayBeHidden ||= mayHide(mirror, answer);
    mirror.wrote(entry, answer);
  }
  await verify(mirror, entry);
}

export async function remove(mirror: Mirror, operation: Operation, slot: number): Promise<void> {
  const entry = mirror.entries.get(slot);
  if (!entry) return;
  // Removing it again may succeed. It must only not fail, or take another with it.
  const answer = await mirror.scope.about(entry.thing).call(operation, {}, entry.removedBy && { about: 'deleted' });
  mirror.saw(answer, answer.ok ? undefined : unchangedRule(mirror.resource));
  if (answer.status >= 500 || answer.status === 202) mirror.drop(entry);
  else if (answer.ok) entry.removedBy ??= answer;
  await verify(mirror, answer.status >= 500 || answer.status === 202 ? undefined : entry);
}

async function afterRemoval(mirror: Mirror, entry: Entry, operation: Operation, values: Values): Promise<void> {
  const { scope, laws, resource } = mirror;
  const answer = await scope.about(entry.thing).call(operation, values, { about: 'deleted' });
  mirror.saw(answer);
  if (resource.declared && answer.status < 500)
    scope.t.refused(laws.gone, answer, `${oneOf(resource.name)} that was removed`);
  await verify(mirror, entry);
}

/** Any other operation on a thing. With declared states it must do what they say. Otherwise it may do anything to it. */
export async function act(mirror: Mirror, operation: Operation, slot: number, choice = 0): Promise<void> {
  const { resource, laws } = mirror;
  const entry = mirror.entries.get(slot);
  if (!entry || (entry.removedBy && operation.method === 'PUT')) return;
  const scope = mirror.scope.about(entry.thing);
  const { t, model } = scope;
  if (entry.removedBy) return afterRemoval(mirror, entry, operation, {});
  const { states } = resource;
  const state = states && entry.fields.get(states.field)?.value;
  const steps = states && typeof state === 'string' ? stepsFrom(states, state, operation.id) : [];
  const step = steps[choice % steps.length];
  if (!states || !step) {
    if (lessonsOf(model).lacks.has(operation.id)) return;
    const answer = await scope.call(operation);
    mirror.saw(answer, answer.ok ? undefined : unchangedRule(resource));
    if (answer.ok || answer.status >= 500) {
      entry.mayBeHidden = true;
      // A child's create or a read is known to leave a thing's own fields alone.
      if (
        !model.resources.some(
          ({ creates, updates, key }) =>
            creates.includes(operation) || (key.length === 0 && updates.includes(operation)),
        )
      )
        entry.fields.clear();
    }
    return verify(mirror, entry);
  }

  await t.through([resource.name, step.from, operation.id as never, step.to], async () => {
    const answer = await scope.call(operation, step.body && bodyValues(operation, step.body));
    const what = `${oneOf(resource.name)} that is ${state}`;
    if (answer.status >= 500) return mirror.drop(entry);
    if (step.allowed)
      t.check(laws.states, answer.ok, {
        message: `${operation.id} answered ${answer.status} for ${what}.`,
        operation: operation.id,
      });
    else t.refused(laws.states, answer, what);
    if (answer.ok !== step.allowed) return mirror.drop(entry);
    mirror.saw(answer, answer.ok ? undefined : unchangedRule(resource));
    if (answer.ok && operation === resource.remove) entry.removedBy = answer;
    else if (answer.ok) {
      for (const name of Object.keys(sentIn(answer.call))) entry.fields.delete(name);
      entry.fields.set(states.field, { value: step.to, by: answer });
      entry.thing.record = { ...entry.thing.record, ...recordIn(answer) };
    }
    await verify(mirror, entry);
  });
}

/** A write to the things' parent, which leaves them as they are, or its removal, which takes them with it. */
export async function onParent(mirror: Mirror, operation: Operation): Promise<void> {
  const { resource, entries } = mirror;
  const [entry] = [...entries.values()].filter(({ removedBy }) => !removedBy);
  const parent = entry?.thing.parent;
  if (!entry || !parent) return;
  const scope = mirror.scope.about(parent);
  if (operation !== resource.parent?.remove) {
    const input = scope.model.withheld(operation) ? undefined : choiceIn(operation, parent.record);
    const { answer } = input ? { answer: await scope.call(operation, input) } : await reach(scope, operation);
    mirror.saw(answer);
    for (const one of entries.values()) one.mayBeHidden = true;
    return verify(mirror, entry);
  }
  const answer = await scope.call(operation);
  if (!answer.ok || answer.status === 202) return;
  mirror.saw(answer);
  mirror.scope.forget(parent.resource);
  entry.removedBy = answer;
  await scope.t.probe('verify', () => mirror.read(entry));
  entries.clear();
}

/** A required choice, such as a status, is changed to another, since sending the same one would show nothing. */
function choiceIn({ body }: Operation, record: Record<string, unknown>): Values | undefined {
  const { properties = {}, required = [] } = shapeOf(body);
  const name = required.find((one) => shapeOf(properties[one]).enum);
  return name === undefined
    ? undefined
    : { [`body.${name}`]: shapeOf(properties[name]).enum?.find((value) => value !== record[name]) };
}
