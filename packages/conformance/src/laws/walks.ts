import type { Operation } from '../contract/contract.ts';
import { isValid } from '../contract/validate.ts';
import type { States } from '../resources/declaration.ts';
import type { Values } from '../resources/inputs.ts';
import { hasWord } from '../resources/names.ts';
import type { Model, Resource } from '../resources/resource.ts';
import { labelOf } from '../resources/template.ts';
import { numberField } from './bookkeeping.ts';
import { awkwardValues, emptyValues } from './field-values.ts';
import { writableInputs } from './habits.ts';
import { type Step, stepsFrom, toursOf } from './states.ts';
import type { Writing } from './writes.ts';

const longText = 'lorem ipsum '.repeat(5500).concat('end');

export type Args = Writing & { choice?: number };
export type Move = [command: string, args: Args];

/**
 * The life of a thing beside its siblings, the same under any seed. It writes each field alone and all at once, and
 * then the values that servers most often lose: empty ones, and awkward texts.
 */
export function lifecycleOf(model: Model, resource: Resource, updates: Operation[]): Move[] {
  const { creates, remove } = resource;
  const [create] = creates;
  const inputsOf = (operation: Operation) => writableInputs(model, resource, operation);
  // A name is often held to rules that the document does not state, and its refusal would hide the other fields.
  const unnamed = (operation: Operation) => inputsOf(operation).filter((one) => one !== labelOf(model, operation));
  const awkward = (operation: Operation): Values => {
    const values = awkwardValues(unnamed(operation));
    return Object.keys(values).length > 0 ? values : awkwardValues(inputsOf(operation));
  };
  const withAny = (command: string, slot: number, values: Values): Move[] =>
    Object.keys(values).length > 0 ? [[command, { slot, values }]] : [];
  const updating = (operation: Operation): Move[] => {
    const { id } = operation;
    return [
      [id, { slot: 0, plain: 0 }],
      [id, { slot: 0, plain: 1 }],
      ...(inputsOf(operation).length > 1 ? [[id, { slot: 0, plain: 'all' }] as Move] : []),
      ...withAny(id, 0, emptyValues(unnamed(operation))),
      ...withAny(id, 0, awkward(operation)),
    ];
  };
  const removing = ({ id }: Operation): Move[] => [
    [id, { slot: 0 }],
    ...updates.slice(0, 1).map((update): Move => [update.id, { slot: 0, plain: 0 }]),
  ];
  return [
    ['create', { slot: 0, plain: 'all' }],
    ...(create ? [['create', { slot: 1, values: emptyValues(unnamed(create)) }] as Move] : []),
    ...updates.flatMap(updating),
    ['update parent', { slot: 0 }],
    ...(remove ? removing(remove) : []),
    ...(create ? withAny('create', 2, awkward(create)) : []),
    ['verify', { slot: 0 }],
    ['remove parent', { slot: 0 }],
  ];
}

/** The walks that only some resources need: a number that is taken after a removal, and a text past 64 KiB. */
export function extraWalks(model: Model, resource: Resource): [string, Move[]][] {
  const [create] = resource.creates;
  if (!create) return [];
  const walks: [string, Move[]][] = [];
  if (numberField(resource) && resource.remove) {
    const creates = [0, 1].map((slot): Move => ['create', { slot }]);
    walks.push(['numbers', [...creates, [resource.remove.id, { slot: 0 }], ['create', { slot: 2 }]]]);
  }
  const prose = writableInputs(model, resource, create).find(
    ({ schema, name }) =>
      hasWord(name, /^(body|text|content|message|description|notes?)$/) && isValid(schema, longText),
  );
  if (prose) walks.push(['long-text', [['create', { slot: 0, values: { [prose.location]: longText } }]]]);
  return walks;
}

/** By name, the walks that try every operation in every state. */
export function stateWalks(states: States, removal: Operation | undefined): [string, Move[]][] {
  const moveOf = ({ operation, from, body }: Step): Move => {
    const choice = stepsFrom(states, from, operation).findIndex((step) => step.body === body);
    return [`act ${operation}`, { slot: 0, choice }];
  };
  return toursOf(states).flatMap(({ state, way, steps }) => {
    // What a state refuses leaves the thing in it, so those come first and one thing serves for all.
    const staying = steps.filter(({ to, operation }) => to === state && operation !== removal?.id);
    const [first, ...others] = steps.filter((step) => !staying.includes(step));
    const ends = [first ? [...staying, first] : staying, ...others.map((step) => [step])];
    return ends.map((end, at): [string, Move[]] => [
      `in-${state}-${at + 1}`,
      [['create', { slot: 0 }], ...[...way, ...end].map(moveOf)],
    ]);
  });
}
