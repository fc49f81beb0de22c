import type { Operation } from '../contract/contract.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid } from '../contract/validate.ts';
import type { Exchange } from '../engine/exchange.ts';
import { sentIn, type Values } from '../resources/inputs.ts';
import { oneOf } from '../resources/names.ts';
import { recordIn } from '../resources/records.ts';
import type { Model } from '../resources/resource.ts';
import { labelOf, lessonsOf } from '../resources/template.ts';
import { anotherValue } from './field-values.ts';
import type { Entry, Mirror } from './mirror.ts';
import { unchangedRule } from './rules.ts';
import { isMarkedRemoved } from './tolerances.ts';

/** What a write sends: generated values by location, or plain ones for every field or for the one at a place. */
export interface Writing {
  slot: number;
  values?: Values;
  plain?: 'all' | number;
}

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
const setsChoice = ({ habits }: Mirror, { operation, call }: Exchange): boolean =>
  (habits.kept.get(operation) ?? []).some(
    ({ name, schema }) =>
      name in sentIn({ operation, call }) &&
      (shapeOf(schema).enum || shapeOf(schema).type === 'boolean' || /stat/i.test(name)),
  );

export async function create(mirror: Mirror, writing: Writing): Promise<void> {
  const { scope, resource, entries } = mirror;
  const [operation] = resource.creates;
  if (entries.has(writing.slot) && !entries.get(writing.slot)?.removedBy) return;
  const values = operation && valuesFor(mirror, operation, writing);
  const first = await scope.t.trail.aside(() => scope.tryToMake(resource, values));
  // A sequence has no use for a slot that stays empty.
  const { thing, answer } = first.value.thing ? first.value : await scope.tryToMake(resource);
  if (!thing) return;
  scope.t.trail.cite(thing.exchanges);
  const entry: Entry = { thing, fields: new Map() };
  if (answer && Object.keys(values ?? {}).length > 0 && setsChoice(mirror, answer)) mirror.mayHide(entry);
  // A database may give the id of a removed thing to the next, and a create with nothing to say may replace the last.
  const replaces = !resource.declared && !resource.creates[0]?.body;
  for (const other of [...entries.values()])
    if (JSON.stringify(other.thing.path) === JSON.stringify(thing.path) && (other.removedBy || replaces))
      mirror.drop(other);
  entries.set(writing.slot, entry);
  if (!answer) return;
  mirror.wrote(entry, answer);
  const { states } = resource;
  if (states) entry.fields.set(states.field, { value: sentIn(answer)[states.field] ?? states.initial, by: answer });
  await mirror.verify(entry);
}

export async function update(mirror: Mirror, operation: Operation, writing: Writing): Promise<void> {
  const entry = mirror.entries.get(writing.slot);
  if (!entry || !mirror.habits.kept.has(operation)) return;
  const values = valuesFor(mirror, operation, writing, entry);
  if (entry.removedBy) return afterRemoval(mirror, entry, operation, values);
  if (Object.keys(values).length === 0) return;
  const scope = mirror.scope.about(entry.thing);
  const answer = await scope.call(operation, { ...withoutLabel(scope.model, operation), ...values });
  if (answer.status >= 500) entry.fields.clear();
  else if (!answer.ok) mirror.saw(answer, unchangedRule(mirror.resource));
  else {
    if (setsChoice(mirror, answer)) mirror.mayHide(entry);
    mirror.wrote(entry, answer);
  }
  await mirror.verify(entry);
}

/** An update that names fewer fields shows more of what it does to the others. */
function withoutLabel(model: Model, operation: Operation): Values {
  const label = labelOf(model, operation);
  const needsMore = (lessonsOf(model).templates.get(operation.id)?.include.length ?? 1) !== 1;
  return label && !label.required && !needsMore ? { [label.location]: undefined } : {};
}

export async function remove(mirror: Mirror, operation: Operation, slot: number): Promise<void> {
  const entry = mirror.entries.get(slot);
  if (!entry) return;
  // Removing it again may succeed. It must only not fail, or take another with it.
  const answer = await mirror.scope.about(entry.thing).call(operation, {}, entry.removedBy && { about: 'deleted' });
  mirror.saw(answer, answer.ok ? undefined : unchangedRule(mirror.resource));
  const isUncertain = answer.status >= 500 || answer.status === 202;
  if (isUncertain) mirror.drop(entry);
  else if (answer.ok) entry.removedBy ??= answer;
  await mirror.verify(isUncertain ? undefined : entry);
}

/** A write to a removed thing must not bring it back. */
export async function afterRemoval(mirror: Mirror, entry: Entry, operation: Operation, values: Values): Promise<void> {
  const { scope, laws, resource } = mirror;
  // A PUT may make the thing anew.
  if (operation.method === 'PUT') return;
  const answer = await scope.about(entry.thing).call(operation, values, { about: 'deleted' });
  mirror.saw(answer);
  if (resource.declared && answer.status < 500 && !isMarkedRemoved(entry.thing.record, recordIn(answer)))
    scope.t.refused(laws.gone, answer, `${oneOf(resource.name)} that was removed`);
  await mirror.verify(entry);
}
