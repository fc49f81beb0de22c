import fc from 'fast-check';
import type { Operation } from '../contract/contract.ts';
import type { ApiTypes } from '../engine/api.ts';
import { type Command, machine } from '../engine/machine.ts';
import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Trial } from '../engine/trial.ts';
import { type Model, ownSlot, type Resource } from '../resources/resource.ts';
import { Scope } from '../resources/scope.ts';
import { isRead } from '../resources/verbs.ts';
import { validValue } from '../values/valid.ts';
import { act, create, onParent, remove, update, type Writing } from './commands.ts';
import { someValues, takesAnyValue } from './field-values.ts';
import { habitsOf, writableInputs, writesOf } from './habits.ts';
import { listsOf } from './list-reader.ts';
import { Mirror } from './mirror.ts';
import { lawsOf } from './rules.ts';
import { type Step, stepsFrom, toursOf } from './states.ts';

interface State {
  mirror?: Mirror;
}

type Args = Writing & { choice?: number };
type Move = [command: string, args: Args];

const slot = fc.constantFrom(0, 0, 1, 2);

/** A resource's directed walks and random sequences, over every operation that acts on its things. */
export function sequenceScenarios(model: Model, resource: Resource, length: number): Scenario[] {
  const { name, creates, parent, states } = resource;
  const laws = lawsOf(resource);
  const usable = (operation: Operation | undefined): operation is Operation =>
    operation !== undefined && !model.withheld(operation);
  const updates = writesOf(model, resource).filter((operation) => resource.updates.includes(operation));
  const listed = listsOf(model, resource).length > 0 ? [laws.listed] : [];
  if (!usable(creates[0] ?? updates[0])) return [];

  const commands: Record<string, Command<ApiTypes, State, Args>> = {};
  const add = (
    key: string,
    weight: number,
    rules: Rule[],
    args: fc.Arbitrary<Args>,
    run: (mirror: Mirror, args: Args) => Promise<void>,
  ): void => {
    commands[key] = { weight, rules, args, run: async (t, state, given) => run(await mirrorOf(t, state), given) };
  };
  async function mirrorOf(t: Trial, state: State): Promise<Mirror> {
    const scope = new Scope(t, model);
    state.mirror ??= new Mirror(scope, resource, await habitsOf(scope, resource));
    return state.mirror;
  }
  const writing = (operation: Operation | undefined): fc.Arbitrary<Args> => {
    const inputs = operation ? writableInputs(model, resource, operation).filter(takesAnyValue) : [];
    return fc.record({ slot, values: someValues(inputs, validValue) }, { noNullPrototype: true });
  };
  const onSlot = fc.record({ slot, choice: fc.nat(3) }, { noNullPrototype: true });
  const isStated = ({ id }: Operation): boolean =>
    states?.transitions.some(({ operation, body }) => operation === id && !body) ?? false;

  add('create', 3, [laws.readsBack, ...listed], writing(creates[0]), create);
  for (const operation of updates.filter((one) => !isStated(one))) {
    add(operation.id, 5, [laws.readsBack, laws.onlyNamed], writing(operation), (mirror, args) =>
      update(mirror, operation, args),
    );
  }
  const { remove: removal } = resource;
  if (usable(removal) && !isStated(removal))
    add(removal.id, 2, [laws.gone, laws.onlyNamed], onSlot, (mirror, args) => remove(mirror, removal, args.slot));
  const actions = actionsOn(model, resource).filter(usable);
  for (const operation of actions) {
    const isTransition = states?.transitions.some((one) => one.operation === operation.id);
    const weight = isTransition ? 3 : Math.max(1, Math.floor(4 / actions.length));
    add(`act ${operation.id}`, weight, isTransition ? [laws.states] : [], onSlot, (mirror, args) =>
      act(mirror, operation, args.slot, args.choice),
    );
  }
  const isBelow = parent !== undefined && resource.slots.some(({ route }) => route === ownSlot(parent)?.route);
  const [parentUpdate, parentRemoval] = isBelow
    ? [writesOf(model, parent).find((one) => parent.updates.includes(one)), [parent.remove].find(usable)]
    : [];
  if (parentUpdate) add('update parent', 1, [laws.onlyNamed], onSlot, (mirror) => onParent(mirror, parentUpdate));
  if (parentRemoval && resource.read)
    add('remove parent', 0, [laws.gone], onSlot, (mirror) => onParent(mirror, parentRemoval));
  add('verify', 0, [laws.onlyNamed], onSlot, async (mirror) => {
    for (const entry of [...mirror.entries.values()]) await mirror.read(entry);
    await mirror.verify();
  });

  const known = (moves: Move[]): Move[] => moves.filter(([key]) => key in commands);
  const each = (operation: Operation): Move[] => {
    const count = Math.min(3, writableInputs(model, resource, operation).length);
    return Array.from({ length: count === 1 ? 2 : count }, (_, at): Move => [operation.id, { slot: 0, plain: at }]);
  };
  const removals: Move[] = removal
    ? [[removal.id, { slot: 0 }], ...updates.slice(0, 1).map((one): Move => [one.id, { slot: 0, plain: 0 }])]
    : [];
  const lifecycle = known([
    ['create', { slot: 0, plain: 'all' }],
    ...(creates.length > 0 ? [['create', { slot: 1 }] as Move] : []),
    ...updates.flatMap(each),
    ['update parent', { slot: 0 }],
    ...removals,
    ['verify', { slot: 0 }],
    ['remove parent', { slot: 0 }],
  ]);
  const moveOf = ({ operation, from, body }: Step): Move => {
    const choice = stepsFrom(states as NonNullable<typeof states>, from, operation).findIndex(
      (step) => step.body === body,
    );
    return [`act ${operation}`, { slot: 0, choice }];
  };
  // What a state refuses leaves the thing in it, so those come first and one thing serves for all.
  const tours = (states ? toursOf(states) : []).flatMap(({ state, way, steps }) => {
    const [staying, leaving] = [
      steps.filter((step) => step.to === state && step.operation !== removal?.id),
      steps.filter((step) => step.to !== state || step.operation === removal?.id),
    ];
    const ends = leaving.length > 0 ? leaving.map((step, at) => [...(at === 0 ? staying : []), step]) : [staying];
    return ends.map(
      (end, at) =>
        [`in-${state}-${at + 1}`, known([['create', { slot: 0 }], ...[...way, ...end].map(moveOf)])] as const,
    );
  });

  const opening = writing(creates[0]).map((args): Move[] => [['create', { ...args, slot: 0 }]]);
  const walks = { lifecycle, ...Object.fromEntries(tours) };
  return machine<ApiTypes, State, typeof commands>({
    id: `laws/${name}`,
    initial: () => ({}),
    commands,
    walks,
    random: { opening, closing: [['verify', { slot: 0 }]], length },
  });
}

/** The writes that name one of a resource's things last, and are not its own create, update or removal. */
function actionsOn({ contract, routes, slots }: Model, resource: Resource): Operation[] {
  const named = new Set(resource.states?.transitions.map(({ operation }) => operation));
  const own = [...resource.creates, ...resource.updates, resource.remove];
  return [...contract.operations.values()].filter((operation) => {
    if (named.has(operation.id)) return true;
    const last = routes.slotsOf(operation).at(-1);
    // A change of name or owner would put the thing out of reach.
    const isMove = /rename|transfer|move/i.test(operation.template);
    return (
      !isRead(operation) &&
      !isMove &&
      !own.includes(operation) &&
      !routes.itemOf(operation) &&
      last !== undefined &&
      slots.get(last.route) === resource &&
      last.route === ownSlot(resource)?.route
    );
  });
}
