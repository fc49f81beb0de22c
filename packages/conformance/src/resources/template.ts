import type { Operation } from '../contract/contract.ts';
import { shapeOf } from '../contract/shape.ts';
import { isFreeText } from '../values/ordinary.ts';
import { type Input, inputsOf, isFarReaching, type Values } from './inputs.ts';
import { labelAmong } from './keys.ts';
import { hasWord } from './names.ts';
import { isReference, sourcesOf } from './references.ts';
import { isInside, type Model } from './resource.ts';
import { createdBy } from './safety.ts';
import { isRead } from './verbs.ts';

/** How to build a request that an operation accepts. Each request that is built from it has fresh marks and ids. */
export interface Template {
  /** The optional inputs to send. */
  include: string[];
  /** By location, how many of an input's candidates to pass over. */
  skip: Record<string, number>;
  /** Values that stay the same. */
  fixed: Values;
  /** An operation that has to come first, as a start does before a stop. */
  after?: string;
}

/** What a run has learnt about its target. */
export interface Lessons {
  /** By operation, the template that has worked. */
  templates: Map<string, Template>;
  /** By operation, why none has. */
  lacks: Map<string, string>;
  /** The creates that have made a new thing. */
  makers: Set<Operation>;
  /** The ids that the run made up for a path. A server that is sent one may make a thing of it. */
  invented: Set<string>;
  /** Some create was refused for want of an id that only the user can give. */
  needsValues?: boolean;
  failsBursts?: boolean;
}

const learnt = new WeakMap<Model, Lessons>();

export function lessonsOf(model: Model): Lessons {
  const lessons: Lessons = learnt.get(model) ?? {
    templates: new Map(),
    lacks: new Map(),
    makers: new Set(),
    invented: new Set(),
  };
  learnt.set(model, lessons);
  return lessons;
}

/** Switches that make a new thing more of use: filled from the start, or hidden from other tenants. */
const isUsefulSwitch = ({ name, schema }: Input): boolean =>
  shapeOf(schema).type === 'boolean' && hasWord(name, /^(init|initiali[sz]e|private)$/);

/** The inputs that may be given any valid value, with no harm to anything but the thing that the request is about. */
export function freeInputs(model: Model, operation: Operation): Input[] {
  // A thing with any name goes when its parent does.
  const keys = isInside(createdBy(model, operation)) && operation.method === 'POST' ? [] : keyInputs(model, operation);
  return inputsOf(operation).filter(
    (input) =>
      (input.in === 'body' || input.in === 'query') &&
      !keys.includes(input) &&
      !model.isFixed?.(operation, input.location) &&
      !isReference(model, operation, input.name) &&
      (isRead(operation) || !isFarReaching(input)) &&
      sourcesOf(model, operation, input)[0]?.from === 'generated',
  );
}

/** The inputs that become a thing's name in paths. A change to one would put the thing out of the run's reach. */
export function keyInputs(model: Model, operation: Operation): Input[] {
  if (isRead(operation)) return [];
  const item = model.routes.slotsOf(operation).at(-1);
  const resource = createdBy(model, operation) ?? (item && model.slots.get(item.route));
  const names =
    resource?.key.flatMap(({ fields }) => (/^(id|number|index|uuid)$/.test(fields[0] ?? '') ? [] : fields)) ?? [];
  return inputsOf(operation).filter(
    ({ in: part, name }) =>
      part === 'body' && names.includes(name.replace(/^new_?(.)/, (_, first) => first.toLowerCase())),
  );
}

/** The body's field that carries a mark, by which the thing is known to be the run's. */
export function labelOf(model: Model, operation: Operation): Input | undefined {
  const texts = inputsOf(operation).filter(
    ({ in: part, name, schema }) =>
      part === 'body' && shapeOf(schema).type === 'string' && !isReference(model, operation, name),
  );
  const free = createdBy(model, operation)
    ? texts
    : texts.filter((input) => !keyInputs(model, operation).includes(input));
  const name = labelAmong(free.filter((input) => !shapeOf(input.schema).enum).map((input) => input.name));
  return (
    free.find((input) => input.name === name) ??
    free.find((input) => input.required && isFreeText(input.schema, input.name))
  );
}

/** The least that an operation is likely to accept. */
export function firstTemplate(model: Model, operation: Operation): Template {
  const inputs = inputsOf(operation);
  const label = isRead(operation) ? undefined : labelOf(model, operation);
  const given = inputs.filter((input) => sourcesOf(model, operation, input)[0]?.from === 'pack');
  const switches = createdBy(model, operation) ? inputs.filter(isUsefulSwitch) : [];
  return {
    include: [...given, ...(label ? [label] : [])].map(({ location }) => location),
    skip: {},
    fixed: Object.fromEntries(switches.map(({ location }) => [location, true])),
  };
}
