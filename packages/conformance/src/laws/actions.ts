import type { Operation } from '../contract/contract.ts';
import { shapeOf } from '../contract/shape.ts';
import { bodyValues, sentIn, type Values } from '../resources/inputs.ts';
import { oneOf } from '../resources/names.ts';
import { reach } from '../resources/reach.ts';
import { recordIn } from '../resources/records.ts';
import { lessonsOf } from '../resources/template.ts';
import type { Entry, Mirror } from './mirror.ts';
import { unchangedRule } from './rules.ts';
import { type Step, stepsFrom } from './states.ts';
import { afterRemoval } from './writes.ts';

/** Any other operation on a thing. With declared states it must do what they say. Otherwise it may do anything to it. */
export async function act(mirror: Mirror, operation: Operation, slot: number, choice = 0): Promise<void> {
  const { name, states } = mirror.resource;
  const entry = mirror.entries.get(slot);
  if (!entry) return;
  if (entry.removedBy) return afterRemoval(mirror, entry, operation, {});
  const state = states && entry.fields.get(states.field)?.value;
  const steps = states && typeof state === 'string' ? stepsFrom(states, state, operation.id) : [];
  const step = steps[choice % steps.length];
  if (!states || !step) return actFreely(mirror, entry, operation);
  await mirror.scope.t.through([name, step.from, operation.id, step.to], () =>
    takeStep(mirror, entry, operation, step, states.field),
  );
}

async function actFreely(mirror: Mirror, entry: Entry, operation: Operation): Promise<void> {
  const { model } = mirror.scope;
  if (lessonsOf(model).lacks.has(operation.id)) return;
  const answer = await mirror.scope.about(entry.thing).call(operation);
  mirror.saw(answer, answer.ok ? undefined : unchangedRule(mirror.resource));
  if (answer.ok || answer.status >= 500) {
    mirror.mayHide(entry);
    // Making a child, or writing a part of the thing, is known to leave its own fields alone.
    const isAboutAnother = model.resources.some(
      ({ creates, updates, key }) => creates.includes(operation) || (key.length === 0 && updates.includes(operation)),
    );
    if (!isAboutAnother) entry.fields.clear();
  }
  await mirror.verify(entry);
}

async function takeStep(mirror: Mirror, entry: Entry, operation: Operation, step: Step, field: string): Promise<void> {
  const { resource, laws, scope } = mirror;
  const { id } = operation;
  const answer = await scope.about(entry.thing).call(operation, step.body && bodyValues(operation, step.body));
  if (answer.status >= 500) return mirror.drop(entry);
  const what = `${oneOf(resource.name)} that is ${step.from}`;
  const message = `${id} answered ${answer.status} for ${what}.`;
  if (step.allowed) scope.t.check(laws.states, answer.ok, { message, operation: id });
  else scope.t.refused(laws.states, answer, what);
  if (answer.ok !== step.allowed) return mirror.drop(entry);
  mirror.saw(answer, answer.ok ? undefined : unchangedRule(resource));
  if (answer.ok && operation === resource.remove) entry.removedBy = answer;
  else if (answer.ok) {
    for (const name of Object.keys(sentIn(answer))) entry.fields.delete(name);
    entry.fields.set(field, { value: step.to, by: answer });
    entry.thing.record = { ...entry.thing.record, ...recordIn(answer) };
  }
  await mirror.verify(entry);
}

const anyLiving = ({ entries }: Mirror): Entry | undefined => [...entries.values()].find(({ removedBy }) => !removedBy);

/** A write to the things' parent leaves them as they are. */
export async function updateParent(mirror: Mirror, operation: Operation): Promise<void> {
  const entry = anyLiving(mirror);
  const parent = entry?.thing.parent;
  if (!parent) return;
  const scope = mirror.scope.about(parent);
  const choice = choiceIn(operation, parent.record);
  mirror.saw(choice ? await scope.call(operation, choice) : (await reach(scope, operation)).answer);
  for (const one of mirror.entries.values()) mirror.mayHide(one);
  await mirror.verify(entry);
}

/** The removal of the things' parent takes them with it. */
export async function removeParent(mirror: Mirror, operation: Operation): Promise<void> {
  const entry = anyLiving(mirror);
  const parent = entry?.thing.parent;
  if (!entry || !parent) return;
  const answer = await mirror.scope.about(parent).call(operation);
  if (!answer.ok || answer.status === 202) return;
  mirror.saw(answer);
  mirror.scope.forget(parent.resource);
  entry.removedBy = answer;
  await mirror.scope.t.probe('verify', () => mirror.read(entry));
  mirror.entries.clear();
}

/** A required choice, such as a status, is changed to another, since sending the same one would show nothing. */
function choiceIn({ body }: Operation, record: Record<string, unknown>): Values | undefined {
  const { properties = {}, required = [] } = shapeOf(body);
  const name = required.find((one) => shapeOf(properties[one]).enum);
  return name === undefined
    ? undefined
    : { [`body.${name}`]: shapeOf(properties[name]).enum?.find((value) => value !== record[name]) };
}
