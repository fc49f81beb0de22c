import type { Operation } from '../contract/contract.ts';
import { isObject, type JsonObject } from '../contract/json.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import type { Exchange } from '../engine/exchange.ts';
import { type Input, inputsOf, sentIn, type Values } from '../resources/inputs.ts';
import { hasWord, showsMark } from '../resources/names.ts';
import { reach } from '../resources/reach.ts';
import { recordIn, rowsOf } from '../resources/records.ts';
import { namedIn } from '../resources/refusals.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import { Scope, type Thing } from '../resources/scope.ts';
import { freeInputs, keyInputs, labelOf } from '../resources/template.ts';
import { isFreeText } from '../values/ordinary.ts';
import { numberField, numberGiven } from './bookkeeping.ts';
import { isEmpty, shows } from './compare.ts';
import { anotherValue } from './field-values.ts';
import { listsOf, rowsShowing, walkList } from './list-reader.ts';

/** What is normal for a resource, as plain requests show it. The laws judge everything else against that. */
export interface Habits {
  /** By write, the inputs that it accepts and that are then meant to read back. */
  kept: Map<Operation, Input[]>;
  /** The lists that show a new thing. */
  lists: List[];
  /** Whether its read has found a new thing. If not, the key that was inferred may be the wrong field. */
  isReadable: boolean;
  /** What a new thing shows when its create names next to nothing. */
  defaults: JsonObject;
  /** By input, the field that shows it under another name, as `content` may show a `message`. */
  shownAs: Map<string, string>;
  /** The field in which the server gives each new thing a number of its own. */
  numbers?: string;
}

const maxTries = 4;

/** The inputs of a write that a thing may show again. */
export function writableInputs(model: Model, resource: Resource, operation: Operation): Input[] {
  const rows = resource.lists.map(({ operation: list }) => rowsOf(list)?.schema);
  const shown = [resource.record, ...rows].flatMap(fieldsOf).filter(({ schema }) => !shapeOf(schema).writeOnly);
  const isShown = ({ name, location, schema }: Input): boolean =>
    location === 'body'
      ? shapeOf(schema).type === 'object'
      : shown.length === 0 ||
        shown.some((field) => field.name === name && shapeOf(field.schema).type === shapeOf(schema).type);
  const mayBeRenamed = (input: Input): boolean =>
    input === labelOf(model, operation) && isFreeText(input.schema, input.name);
  return freeInputs(model, operation).filter(
    (input) =>
      input.in === 'body' &&
      (isShown(input) || mayBeRenamed(input)) &&
      !keyInputs(model, operation).includes(input) &&
      (resource.declared || !dependsOnAnother(operation, input)) &&
      !shapeOf(input.schema).writeOnly &&
      !hasWord(input.name, /^(password|secret|token|credentials?)$/) &&
      ![...resource.ignore, ...(resource.declared ? [resource.states?.field] : [])].includes(input.name),
  );
}

/** A field whose description names another often has an effect only together with that one. */
function dependsOnAnother(operation: Operation, { name, schema }: Input): boolean {
  const words: string[] = shapeOf(schema).description?.match(/`\w+`|\b[a-z]+(_[a-z]+|[A-Z][a-z]+)+\b/g) ?? [];
  return inputsOf(operation).some(
    (other) => other.name !== name && words.some((word) => word.replaceAll('`', '') === other.name),
  );
}

/** A resource's usual create, and the updates that leave a thing at its path. */
export const writesOf = (model: Model, { creates, updates }: Resource): Operation[] =>
  [...new Set([...creates.slice(0, 1), ...updates])].filter(
    (operation) =>
      !model.withheld(operation) &&
      (operation === creates[0] || !keyInputs(model, operation).some(({ required }) => required)),
  );

/** Learnt once in a run. Its requests are no steps of any finding. */
export async function habitsOf({ t, model }: Scope, resource: Resource): Promise<Habits> {
  const learn = async (): Promise<Habits> =>
    (await t.trail.aside(() => learnHabits(new Scope(t, model), resource))).value;
  return t.shared(`habits of ${resource.name}`, learn);
}

/** What one write made of each field. */
interface Trace {
  input: Input;
  sent: unknown;
  before: unknown;
  /** What it shows when no write has named it. */
  unasked: unknown;
  answered: unknown;
  shown: unknown;
}

async function learnHabits(scope: Scope, resource: Resource): Promise<Habits> {
  const { model } = scope;
  const plain = await scope.make(resource);
  const lists = await listsShowing(scope.about(plain), plain);
  let isReadable = false;
  const look = async (thing: Thing): Promise<JsonObject | undefined> => {
    if (resource.read && !model.withheld(resource.read)) {
      const answer = await scope.about(thing).call(resource.read);
      isReadable ||= answer.ok;
      return answer.ok ? recordIn(answer) : undefined;
    }
    const walk = lists[0] && (await walkList(scope.about(thing), lists[0], { withEnd: true }));
    return rowsShowing(thing, walk?.rows ?? [])?.find(isObject);
  };
  const traces = new Map<Operation, Trace[]>();
  const shownAs = new Map<string, string>();
  for (const operation of writesOf(model, resource)) {
    const isCreate = operation === resource.creates[0] && !resource.updates.includes(operation);
    const before = isCreate ? {} : ((await look(plain)) ?? {});
    const unasked = isCreate ? plain.record : before;
    let thing: Thing | undefined = plain;
    const send = async (values: Values): Promise<Exchange | undefined> => {
      if (!isCreate) return scope.about(plain).call(operation, values);
      const made = await scope.tryToMake(resource, values);
      thing = made.thing;
      return made.answer;
    };
    const accepted = await mostAccepted(scope, writableInputs(model, resource, operation), unasked, send);
    if (!accepted || !thing) continue;
    const [sent, answered] = [sentIn(accepted.answer), recordIn(accepted.answer) ?? {}];
    const shown = (await look(thing)) ?? answered;
    for (const { name } of accepted.inputs.filter((input) => !(input.name in shown) && showsMark(sent[input.name]))) {
      const other = Object.keys(shown).find((key) => shown[key] === sent[name] && !(key in sent));
      if (other) shownAs.set(name, other);
    }
    const field = (record: JsonObject, { location, name }: Input): unknown =>
      location === 'body' ? record : record[record === sent ? name : (shownAs.get(name) ?? name)];
    const traceOf = (input: Input): Trace => ({
      input,
      sent: field(sent, input),
      before: field(before, input),
      unasked: field(unasked, input),
      answered: field(answered, input),
      shown: field(shown, input),
    });
    traces.set(operation, accepted.inputs.map(traceOf));
  }
  const kept = [...traces].map(([operation, own]) => [operation, keptOf(resource, operation, own, traces)] as const);
  return {
    kept: new Map(kept),
    lists,
    isReadable,
    defaults: plain.record,
    shownAs,
    numbers: await numberedIn(scope, plain),
  };
}

/** A field may also have the same default in every thing. */
async function numberedIn(scope: Scope, first: Thing): Promise<string | undefined> {
  const field = numberField(first.resource);
  if (field === undefined || first.resource.creates.length === 0) return undefined;
  const { answer } = await scope.tryToMake(first.resource);
  const number = answer && numberGiven(answer, field);
  return typeof number === 'number' && number !== first.record[field] ? field : undefined;
}

/** A list with a filter may leave a new thing out by default. Any other must show it. */
async function listsShowing(scope: Scope, thing: Thing): Promise<List[]> {
  const { resource } = thing;
  const lists: List[] = [];
  for (const list of listsOf(scope.model, resource)) {
    await scope.t.attempt(() => reach(scope, list.operation), []);
    const walk = await walkList(scope, list, { withEnd: true });
    const rows = walk && rowsShowing(thing, walk.rows);
    const hasNoFilter = inputsOf(list.operation).every(
      ({ in: part, name }) => part === 'path' || name === list.paging?.limit || name === list.paging?.position,
    );
    if (rows && (rows.length > 0 || resource.declared || hasNoFilter || !walk.whole)) lists.push(list);
  }
  return lists;
}

/** Sends a value for every input, and then for fewer, until the server accepts. */
async function mostAccepted(
  { t }: Scope,
  all: Input[],
  current: JsonObject,
  send: (values: Values) => Promise<Exchange | undefined>,
): Promise<{ inputs: Input[]; answer: Exchange } | undefined> {
  let inputs = all;
  for (let tries = 0; tries < maxTries; tries++) {
    const values = inputs
      .map((input) => [input.location, anotherValue(input, current[input.name], t.mark())] as const)
      .filter(([, value]) => value !== undefined);
    const answer = await send(Object.fromEntries(values));
    if (answer?.ok)
      return { inputs: inputs.filter(({ location }) => values.some(([one]) => one === location)), answer };
    if (!answer || inputs.length === 0) return undefined;
    const named = tries < maxTries - 2 ? namedIn(answer, inputs) : [];
    const texts = inputs.filter(({ schema, name }) => isFreeText(schema, name));
    inputs =
      named.length > 0
        ? inputs.filter((input) => !named.includes(input))
        : texts.length < inputs.length
          ? texts
          : texts.slice(0, Math.min(1, texts.length - 1));
  }
  return undefined;
}

/** A field that the server always rewrites is no fault. One that it acknowledges or keeps elsewhere, and then loses, is. */
function keptOf(resource: Resource, operation: Operation, own: Trace[], all: Map<Operation, Trace[]>): Input[] {
  const holds = ({ sent, shown }: Trace): boolean => shows(sent, shown, true);
  const others = [...all].flatMap(([other, traces]) => (other.body === operation.body ? [] : traces));
  const changesNothing =
    own.length > 0 && own.every(({ before, shown }) => before !== undefined && shows(before, shown, true));
  const isLost = (trace: Trace): boolean => {
    const { input, sent, before, unasked, answered, shown } = trace;
    const { enum: listed } = shapeOf(input.schema);
    if (shows(sent, answered, true) || changesNothing) return true;
    const isPlainText = isFreeText(input.schema, input.name);
    const isIgnored = shows(unasked, shown, true) || (before === undefined && (isEmpty(shown) || listed !== undefined));
    const isKeptElsewhere = others.some(
      (other) => other.input.name === input.name && !shapeOf(other.input.schema).enum === !listed && holds(other),
    );
    const isDeclared = fieldsOf(resource.record).some(({ name }) => name === input.name);
    return isIgnored && (isKeptElsewhere || (isPlainText && isDeclared && isEmpty(shown)));
  };
  return own.filter((trace) => resource.declared || holds(trace) || isLost(trace)).map(({ input }) => input);
}
