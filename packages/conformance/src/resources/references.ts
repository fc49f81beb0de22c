import type { Operation } from '../contract/contract.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import { isIdLike } from '../values/ordinary.ts';
import { type Input, inputsOf } from './inputs.ts';
import { keyFields, namesIn } from './keys.ts';
import { bare, nounOf, wordsOf } from './names.ts';
import { recordOf, rowsOf } from './records.ts';
import { lineageOf, type Model, ownSlot, type Resource } from './resource.ts';
import { lastWordOf, type Slot } from './routes.ts';
import { createdBy, madeInPath } from './safety.ts';
import { isRead } from './verbs.ts';

/** Where an input's value can come from. */
export type Source =
  | { from: 'pack'; value: unknown }
  /** The key of a thing that the run makes, by its place in the slot. */
  | { from: 'key'; resource: Resource; index: number }
  | { from: 'thing'; resource: Resource; fields: string[] }
  /** A thing that is there already, as another operation shows it. */
  | { from: 'answer'; operation: Operation; fields: string[] }
  | { from: 'example'; value: unknown }
  | { from: 'generated' };

const people = /^(user|username|login|owner|member|collaborator|assignee|author|account)(id|name)?$/;
const commonplace =
  /^(id|name|key|type|index|number|title|body|content|value|description|message|text|url|status|state|path)$/;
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

function forField(model: Model, operation: Operation, input: Input): Source[] {
  const { type, enum: listed, items } = shapeOf(input.schema);
  const generated: Source = { from: 'generated' };
  const referred = referredBy(model, operation, input);
  if (referred) return [{ from: 'thing', resource: referred, fields: fieldsFor(referred, input) }, generated];
  const isNew = createdBy(model, operation) !== undefined;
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
    !namesIn(...subject.creates.map(({ body }) => body)).includes(input.name);
  const isKey = subject?.key.some(({ fields }) => fields.includes(input.name));
  const issued: Source[] =
    isIssued && input.required && !isKey ? [{ from: 'thing', resource: subject, fields: [input.name] }] : [];
  return [
    ...issued,
    generated,
    ...(isRead(operation) ? examplesOf(input) : []),
    ...fromOthers(model, operation, input),
  ];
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
    namesIn(resource.record, resource.creates[0]?.body),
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

/** The rows of the slot's own collection. */
function fromLists({ routes }: Model, input: Input, slot: Slot): Source[] {
  const readers = ['', 's', '/list', '/filter']
    .flatMap((end) => routes.at(slot.collection + end, 'GET', 'POST'))
    .filter(isRead);
  return readers.flatMap((operation): Source[] => {
    const rows = rowsOf(operation);
    if (!rows) return [];
    const fields =
      shapeOf(rows.schema).type === 'string'
        ? ['']
        : keyFields(input.name, input.schema, slot.noun, namesIn(rows.schema));
    return [{ from: 'answer', operation, fields }];
  });
}

/** Fields of the same name elsewhere: in the caller's own record, in things that the run makes, and in other answers. */
function fromOthers(model: Model, operation: Operation, input: Input, slot?: Slot): Source[] {
  const { routes, resources } = model;
  const name = slot && commonplace.test(bare(input.name)) ? bare(slot.noun) + bare(input.name) : bare(input.name);
  const { callers, byField } = indexOf(model);
  const isPerson =
    people.test(name) || people.test(wordsOf(input.name).at(-1) ?? '') || (slot && people.test(bare(slot.noun)));
  const selves = (isPerson ? callers : []).map((caller): Source => {
    const fields = keyFields(
      isIdLike(input.name) ? 'id' : 'login',
      input.schema,
      'user',
      namesIn(recordOf(caller)?.schema),
    );
    return { from: 'answer', operation: caller, fields };
  });
  if (commonplace.test(name)) return selves;

  const around = madeInPath(model, operation).flatMap(lineageOf);
  const matches = (field: string): boolean => [name, `${name}id`, `default${name}`].includes(bare(field));
  const holders = [
    ...around,
    ...(slot || isIdLike(input.name) ? resources.filter(({ parent }) => !parent || around.includes(parent)) : []),
  ];
  const things = [...new Set(holders)].flatMap((resource): Source[] => {
    const fields = namesIn(resource.record).filter(matches);
    const isGiven = namesIn(resource.creates[0]?.body).some(matches);
    return fields.length > 0 &&
      (!isGiven || around.includes(resource)) &&
      resource !== createdBy(model, operation) &&
      resource.key.length > 0 &&
      resource.creates.length > 0
      ? [{ from: 'thing', resource, fields }]
      : [];
  });

  const all = routes.slotsOf(operation);
  const passed = (slot ? all.slice(0, all.indexOf(slot)) : all).map(({ route }) => route);
  const answers = (byField.get(name) ?? [])
    .filter(
      (one) =>
        one.operation !== operation && routes.slotsOf(one.operation).every(({ route }) => passed.includes(route)),
    )
    .sort(
      (a, b) =>
        routes.slotsOf(b.operation).length - routes.slotsOf(a.operation).length || a.field.length - b.field.length,
    )
    .map(({ operation: other, field }): Source => ({ from: 'answer', operation: other, fields: [field] }));
  // The description of a path parameter may say what it names, as in "the name of a branch or tag".
  const said = slot ? nounOf(shapeOf(input.schema).description ?? '').split('-') : [];
  const described = resources
    .filter(
      (one) => one.key.length === 1 && one.parent !== undefined && one.parent === around[0] && said.includes(one.noun),
    )
    .map((resource): Source => ({ from: 'thing', resource, fields: resource.key[0]?.fields ?? [] }));
  const isAround = (source: Source): boolean => source.from === 'thing' && around.includes(source.resource);
  return [
    ...selves,
    ...things.filter(isAround),
    ...described.slice(0, 1),
    ...answers.slice(0, 3),
    ...things.filter((one) => !isAround(one)).slice(0, 1),
  ];
}

interface Index {
  /** The operations that tell who the caller is. */
  callers: Operation[];
  /** By the name that a parameter would have, the fields that plain reads show. */
  byField: Map<string, { operation: Operation; field: string }[]>;
}

const indexes = new WeakMap<Model, Index>();

function indexOf(model: Model): Index {
  const index: Index = indexes.get(model) ?? { callers: [], byField: new Map() };
  if (indexes.has(model)) return index;
  indexes.set(model, index);
  for (const operation of model.contract.operations.values()) {
    if (operation.method !== 'GET' || operation.parameters.some((one) => one.required && one.in !== 'path')) continue;
    const rows = rowsOf(operation);
    const noun = bare(nounOf(lastWordOf(operation)));
    const isSelf = /^(user|me|self|whoami|profile|account|currentuser)$/.test(noun);
    if (!rows && isSelf && !operation.template.includes('{') && index.callers.length === 0)
      index.callers.push(operation);
    for (const { name: field, schema } of fieldsOf((rows ?? recordOf(operation))?.schema)) {
      if (!['string', 'integer'].includes(shapeOf(schema).type ?? '')) continue;
      for (const name of commonplace.test(field) ? [noun + field] : [bare(field)]) {
        const fields = index.byField.get(name) ?? [];
        fields.push({ operation, field });
        index.byField.set(name, fields);
      }
    }
  }
  return index;
}

export function describeSource(source: Source): string {
  switch (source.from) {
    case 'key':
      return `the ${source.resource.key[source.index]?.fields[0] ?? 'key'} of a new ${source.resource.name}`;
    case 'thing':
      return `the ${source.fields[0] ?? 'key'} of a new ${source.resource.name}`;
    case 'answer':
      return `${source.fields[0] ? `the ${source.fields[0]}` : 'a value'} that ${source.operation.id} shows`;
    default:
      return { pack: "the pack's value", example: "the document's example", generated: 'a generated value' }[
        source.from
      ];
  }
}
