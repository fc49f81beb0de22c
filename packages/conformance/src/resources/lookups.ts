import type { Operation } from '../contract/contract.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import { isIdLike } from '../values/ordinary.ts';
import { type Input, payloadOf } from './inputs.ts';
import { keyFields, namesIn } from './keys.ts';
import { bare, nounOf, wordsOf } from './names.ts';
import { recordOf, rowsOf } from './records.ts';
import { lineageOf, type Model, type Resource } from './resource.ts';
import { lastWordOf, type Slot } from './routes.ts';
import { createdBy, madeInPath } from './safety.ts';
import type { Source } from './source.ts';
import { isRead } from './verbs.ts';

const people = /^(user|username|login|owner|member|collaborator|assignee|author|account)(id|name)?$/;
const commonplace =
  /^(id|name|key|type|index|number|title|body|content|value|description|message|text|url|status|state|path)$/;

/** The rows of the slot's own collection. */
export function fromLists({ routes }: Model, input: Input, slot: Slot): Source[] {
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

/** An input whose value is looked for elsewhere. */
interface Wanted {
  model: Model;
  operation: Operation;
  input: Input;
  slot?: Slot;
  /** What a field that holds it would be called. For `/flows/{id}` that is `flowid`. */
  name: string;
  /** The resources in the operation's path, and their parents. */
  around: Resource[];
}

/** Fields of the same name elsewhere: in the caller's own record, in things that the run makes, and in other answers. */
export function fromOthers(model: Model, operation: Operation, input: Input, slot?: Slot): Source[] {
  const name = slot && commonplace.test(bare(input.name)) ? bare(slot.noun) + bare(input.name) : bare(input.name);
  const around = madeInPath(model, operation).flatMap(lineageOf);
  const wanted: Wanted = { model, operation, input, slot, name, around };
  if (commonplace.test(name)) return fromCaller(wanted);
  const others = model.resources.filter(
    (resource) => !around.includes(resource) && (!resource.parent || around.includes(resource.parent)),
  );
  return [
    ...fromCaller(wanted),
    ...fromThings(wanted, [...new Set(around)]),
    ...fromDescription(wanted).slice(0, 1),
    ...fromAnswers(wanted).slice(0, 3),
    ...fromThings(wanted, slot || isIdLike(input.name) ? others : []).slice(0, 1),
  ];
}

/** Where any person will do, the caller is one that exists. */
function fromCaller({ model, input, slot, name }: Wanted): Source[] {
  const { caller } = indexOf(model);
  const isPerson = [name, wordsOf(input.name).at(-1), slot && bare(slot.noun)].some((one) => people.test(one ?? ''));
  if (!caller || !isPerson) return [];
  const shown = namesIn(recordOf(caller)?.schema);
  const fields = keyFields(isIdLike(input.name) ? 'id' : 'login', input.schema, 'user', shown);
  return [{ from: 'answer', operation: caller, fields }];
}

/** A new thing may show the value, as a repository shows its default branch. */
function fromThings({ model, operation, name, around }: Wanted, resources: Resource[]): Source[] {
  const spellings = [name, `${name}id`, `default${name}`];
  const making = createdBy(model, operation);
  return resources.flatMap((resource): Source[] => {
    if (resource.creates.length === 0 || resource.key.length === 0 || resource === making) return [];
    const { given, shown } = fieldsByName(resource);
    const fields = spellings.flatMap((one) => shown.get(one) ?? []);
    // A thing that has to be given the value is no way to get one.
    const isGiven = !around.includes(resource) && spellings.some((one) => given.has(one));
    return fields.length > 0 && !isGiven ? [{ from: 'thing', resource, fields }] : [];
  });
}

const fieldNames = new WeakMap<Resource, { given: Set<string>; shown: Map<string, string> }>();

/** The fields of a resource's create and of its record, by their bare names. Every id in a document looks here. */
function fieldsByName(resource: Resource): { given: Set<string>; shown: Map<string, string> } {
  const [create] = resource.creates;
  const names = fieldNames.get(resource) ?? {
    given: new Set(namesIn(create && payloadOf(create).schema).map(bare)),
    shown: new Map(namesIn(resource.record).map((field) => [bare(field), field])),
  };
  fieldNames.set(resource, names);
  return names;
}

/** The description of a path parameter may say what it names, as in "the name of a branch or tag". */
function fromDescription({ model, input, slot, around: [parent] }: Wanted): Source[] {
  const said = slot && parent ? nounOf(shapeOf(input.schema).description ?? '').split('-') : [];
  return model.resources
    .filter((one) => one.key.length === 1 && one.parent === parent && said.includes(one.noun))
    .map((resource) => ({ from: 'thing', resource, fields: resource.key[0]?.fields ?? [] }));
}

/** The reads that show such a field and need no ids but those that come before it, the deepest first. */
function fromAnswers({ model, operation, slot, name }: Wanted): Source[] {
  const { routes } = model;
  const all = routes.slotsOf(operation);
  const passed = (slot ? all.slice(0, all.indexOf(slot)) : all).map(({ route }) => route);
  const canBeSent = (read: Operation): boolean => routes.slotsOf(read).every(({ route }) => passed.includes(route));
  const depthOf = (read: Operation): number => routes.slotsOf(read).length;
  return (indexOf(model).byField.get(name) ?? [])
    .filter((one) => one.operation !== operation && canBeSent(one.operation))
    .sort((a, b) => depthOf(b.operation) - depthOf(a.operation) || a.field.length - b.field.length)
    .map(({ operation: read, field }) => ({ from: 'answer', operation: read, fields: [field] }));
}

interface Index {
  /** The operation that tells who the caller is. */
  caller?: Operation;
  /** By the name that a parameter would have, the fields that plain reads show. */
  byField: Map<string, { operation: Operation; field: string }[]>;
}

const indexes = new WeakMap<Model, Index>();

function indexOf(model: Model): Index {
  const index: Index = indexes.get(model) ?? { byField: new Map() };
  if (indexes.has(model)) return index;
  indexes.set(model, index);
  for (const operation of model.contract.operations.values()) {
    if (operation.method !== 'GET' || operation.parameters.some((one) => one.required && one.in !== 'path')) continue;
    const rows = rowsOf(operation);
    const noun = bare(nounOf(lastWordOf(operation)));
    const isSelf = /^(user|me|self|whoami|profile|account|currentuser)$/.test(noun);
    if (!rows && isSelf && !operation.template.includes('{')) index.caller ??= operation;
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
