import type { Operation } from '../contract/contract.ts';
import { shapeOf } from '../contract/shape.ts';
import { isIdLike } from '../values/ordinary.ts';
import { type Input, inputsOf, payloadOf } from './inputs.ts';
import { keyFields, namesIn } from './keys.ts';
import { fromLists, fromOthers } from './lookups.ts';
import { bare, hasWord, nounOf } from './names.ts';
import { isInside, lineageOf, type Model, ownSlot, type Resource } from './resource.ts';
import { routeOf, type Slot } from './routes.ts';
import { createdBy, madeInPath } from './safety.ts';
import type { Source } from './source.ts';
import { isRead } from './verbs.ts';

const known = new WeakMap<Input, { model: Model; sources: Source[] }>();

/** The sources of an input's value, the best first. */
export function sourcesOf(model: Model, operation: Operation, input: Input): Source[] {
  const cached = known.get(input);
  if (cached?.model === model) return cached.sources;
  const key = [`${operation.id} ${input.name}`, input.name].find((name) => Object.hasOwn(model.values, name));
  const slot =
    input.in === 'path'
      ? model.routes.slotsOf(operation).find(({ parameters }) => parameters.includes(input.name))
      : undefined;
  const found = slot ? forSlot(model, operation, input, slot) : forField(model, operation, input);
  const sources: Source[] = key === undefined ? found : [{ from: 'pack', value: model.values[key] }];
  known.set(input, { model, sources });
  return sources;
}

/** Whether a field or a parameter names another thing. */
export function isReference(model: Model, operation: Operation, name: string): boolean {
  const input = inputsOf(operation).find((one) => one.name === name);
  if (!input) return false;
  return (
    isIdLike(name) ||
    (input.in === 'path' && !shapeOf(input.schema).enum) ||
    referredBy(model, operation, input) !== undefined
  );
}

/** For a path parameter: the key of a new thing, and failing that a value that some answer or example shows. */
function forSlot(model: Model, operation: Operation, input: Input, slot: Slot): Source[] {
  const resource = model.slots.get(slot.route);
  const isOwn = resource && ownSlot(resource)?.route === slot.route;
  // The caller names a thing that is made at its own path.
  if (isOwn && resource.creates[0] === operation) return [{ from: 'generated' }];
  const lookups = [...fromLists(model, input, slot), ...fromOthers(model, operation, input, slot)];
  const rest: Source[] = [...lookups, ...examplesOf(input), { from: 'generated' }];
  if (isOwn) {
    const index = slot.parameters.indexOf(input.name);
    const fields = resource.key[index]?.fields ?? [];
    const listed = resource.lists
      .slice(0, 2)
      .map(({ operation: list }): Source => ({ from: 'answer', operation: list, fields }));
    return [
      { from: 'key', resource, index },
      ...listed,
      ...rest.filter((one) => listed.length === 0 || !lookups.includes(one)),
    ];
  }
  const referred = referredBy(model, operation, input);
  const owner = referred && (!resource || !lineageOf(resource).includes(referred)) ? referred : resource;
  if (!owner) return rest;
  if (resource && owner !== resource) rest.unshift({ from: 'thing', resource, fields: fieldsFor(resource, input) });
  const index = owner.key.findIndex(({ parameter }) => bare(input.name).endsWith(bare(parameter)));
  const fields = fieldsFor(owner, input);
  return [
    {
      from: 'thing',
      resource: owner,
      fields:
        owner.key.length > 1
          ? (owner.key[Math.max(index, slot.parameters.indexOf(input.name))]?.fields ?? fields)
          : fields,
    },
    ...rest,
  ];
}

/** For any other input: a new thing if its name speaks of one, and otherwise mostly a generated value. */
function forField(model: Model, operation: Operation, input: Input): Source[] {
  const { type, enum: listed, items } = shapeOf(input.schema);
  const generated: Source = { from: 'generated' };
  const referred = referredBy(model, operation, input);
  if (referred) return [{ from: 'thing', resource: referred, fields: fieldsFor(referred, input) }, generated];
  const making = createdBy(model, operation);
  const isNew = making !== undefined;
  // With the name of a thing that exists, a create may overwrite it. What is inside the run's own thing is safe.
  if (making && !isInside(making) && namesItself(making, input)) return [generated];
  // A write may be given an existing thing only to put a new one in it. An example's id may be anyone's.
  const mayLookUp = isRead(operation) || (isNew && input.required) || model.disposable;
  if (isIdLike(input.name)) {
    const lookups = input.name === 'id' ? [] : fromOthers(model, operation, input);
    return [...lookups.filter(({ from }) => from !== 'answer' || mayLookUp), generated];
  }
  if (listed || type === 'boolean' || type === 'object' || items) return [generated];
  // A field that only the server fills, such as a version, is sent back as the server gave it.
  const subject = madeInPath(model, operation).at(-1);
  const isIssued =
    subject &&
    !isNew &&
    namesIn(subject.record).includes(input.name) &&
    !namesIn(...subject.creates.map((create) => payloadOf(create).schema)).includes(input.name);
  const isKey = subject?.key.some(({ fields }) => fields.includes(input.name));
  // Another thing's password or host would be copied into the run's thing and its report.
  const isSecret = hasWord(input.name, /^(password|secret|host|hostname|url|email|phone)$/) && !isRead(operation);
  const issued: Source[] =
    isIssued && input.required && !isKey ? [{ from: 'thing', resource: subject, fields: [input.name] }] : [];
  return [
    ...issued,
    ...(input.in === 'body' && !isRead(operation) ? choicesElsewhere(model, operation, input) : []),
    generated,
    ...(isRead(operation) ? examplesOf(input) : []),
    ...(isSecret ? [] : fromOthers(model, operation, input)),
  ];
}

const namesItself = ({ key, noun }: Resource, { name }: Input): boolean =>
  key.at(-1)?.fields.includes(name) || new RegExp(`^${bare(noun)}(id|uuid|name|key|slug)$`).test(bare(name));

/** A document may list a field's values only where a read of the same path takes it. */
function choicesElsewhere({ routes }: Model, { template }: Operation, { name }: Input): Source[] {
  const namesakes = routes.at(routeOf(template), 'GET').flatMap(({ parameters }) => parameters);
  const [value] = shapeOf(namesakes.find((one) => one.name === name)?.schema).enum ?? [];
  return typeof value === 'string' && routeOf(template).endsWith('}') ? [{ from: 'example', value }] : [];
}

const examplesOf = ({ examples, schema }: Input): Source[] =>
  [...examples, ...(shapeOf(schema).examples ?? []), shapeOf(schema).default]
    .filter((value) => typeof value === 'string' || typeof value === 'number')
    .slice(0, 2)
    .map((value) => ({ from: 'example', value }));

const fieldsFor = (resource: Resource, { name, schema }: Input): string[] =>
  keyFields(
    nounOf(name),
    shapeOf(schema).items ?? schema,
    resource.noun,
    namesIn(resource.record, resource.creates[0] && payloadOf(resource.creates[0]).schema),
  );

/** The resource that a name such as `parent_flow_run_id`, `team_name` or `labels` speaks of. */
function referredBy(model: Model, operation: Operation, { name, schema, in: part }: Input): Resource | undefined {
  const words = nounOf(name).split('-');
  const hasKey = words.length > 1 && /^(id|uuid|name|slug|key|number)$/.test(words.at(-1) ?? '');
  const { type, format } = shapeOf(shapeOf(schema).items ?? schema);
  if (!hasKey && part !== 'path' && type !== 'integer' && format !== 'uuid' && type !== undefined) return undefined;
  const noun = (hasKey ? words.slice(0, -1) : words).join('-');
  const around = madeInPath(model, operation).flatMap(lineageOf);
  const making = createdBy(model, operation);
  const candidates = model.resources.filter(
    (resource) =>
      resource.creates.length > 0 &&
      (noun === resource.noun || (hasKey && noun.endsWith(`-${resource.noun}`))) &&
      (resource !== making || (noun !== resource.noun && words.at(-1) === 'id')) &&
      (type !== undefined || hasKey || resource.parent !== undefined),
  );
  const rank = (resource: Resource): number =>
    100 * resource.noun.length +
    4 * Number(around.includes(resource)) +
    (resource.parent ? 2 * Number(around.includes(resource.parent)) - 1 : 0);
  return candidates.sort((a, b) => rank(b) - rank(a))[0];
}
