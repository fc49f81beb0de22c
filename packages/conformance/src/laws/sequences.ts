import fc from 'fast-check';
import type { Operation } from '../contract/contract.ts';
import { type Command, machine } from '../engine/machine.ts';
import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Trial } from '../engine/trial.ts';
import { type Model, ownSlot, type Resource } from '../resources/resource.ts';
import { Scope } from '../resources/scope.ts';
import { isRead } from '../resources/verbs.ts';
import { validValue } from '../values/valid.ts';
import { act, removeParent, updateParent } from './actions.ts';
import { numberField, updateTimeField } from './bookkeeping.ts';
import { someValues, takesAnyValue } from './field-values.ts';
import { habitsOf, writableInputs, writesOf } from './habits.ts';
import { listsOf } from './list-reader.ts';
import { Mirror } from './mirror.ts';
import { expectations, lawsOf } from './rules.ts';
import { type Args, extraWalks, lifecycleOf, type Move, stateWalks } from './walks.ts';
import { create, remove, update } from './writes.ts';

interface State {
  mirror?: Mirror;
}

type Commands = Record<string, Command<State, Args>>;

const slot = fc.constantFrom(0, 0, 1, 2);
const onSlot = fc.record({ slot, choice: fc.nat(3) }, { noNullPrototype: true });

/** A resource's directed walks and random sequences, over every operation that acts on its things. */
export function sequenceScenarios(model: Model, resource: Resource, length: number): Scenario[] {
  const { name, creates, states } = resource;
  const updates = updatesOf(model, resource);
  const first = creates[0] ?? updates[0];
  if (!first || model.withheld(first)) return [];
  const commands = commandsOf(model, resource);
  const walks: [string, Move[]][] = [
    ['lifecycle', lifecycleOf(model, resource, updates)],
    ...extraWalks(model, resource),
    ...(states ? stateWalks(states, resource.remove) : []),
  ];
  const opening = writing(model, resource, creates[0]).map((args): Move[] => [['create', { ...args, slot: 0 }]]);
  return machine<State, Commands>({
    id: `laws/${name}`,
    initial: () => ({}),
    commands,
    walks: Object.fromEntries(walks.map(([key, moves]) => [key, moves.filter(([command]) => command in commands)])),
    random: { opening, closing: [['verify', { slot: 0 }]], length },
  });
}

const updatesOf = (model: Model, resource: Resource): Operation[] =>
  writesOf(model, resource).filter((operation) => resource.updates.includes(operation));

function writing(model: Model, resource: Resource, operation: Operation | undefined): fc.Arbitrary<Args> {
  const inputs = operation ? writableInputs(model, resource, operation).filter(takesAnyValue) : [];
  return fc.record({ slot, values: someValues(inputs, validValue) }, { noNullPrototype: true });
}

function commandsOf(model: Model, resource: Resource): Commands {
  const { creates, parent, remove: removal } = resource;
  const { readsBack, onlyNamed, listed, numbered, gone, states } = lawsOf(resource);
  const transitions = resource.states?.transitions ?? [];
  const commands: Commands = {};
  const add = (
    name: string,
    weight: number,
    rules: Rule[],
    run: (mirror: Mirror, args: Args) => Promise<void>,
    args: fc.Arbitrary<Args> = onSlot,
  ): void => {
    const withMirror = async (t: Trial, state: State, given: Args): Promise<void> => {
      const scope = new Scope(t, model);
      state.mirror ??= new Mirror(scope, resource, await habitsOf(scope, resource));
      await run(state.mirror, given);
    };
    commands[name] = { weight, rules, args, run: withMirror };
  };
  /** An operation that is a transition whatever its body is left to the states. */
  const isPlain = (one: Operation): boolean =>
    !model.withheld(one) && !transitions.some(({ operation, body }) => operation === one.id && !body);

  const isListed = listsOf(model, resource).length > 0;
  const numbering = numberField(resource) && resource.parent ? [numbered] : [];
  add(
    'create',
    3,
    isListed ? [readsBack, listed, ...numbering] : [readsBack],
    create,
    writing(model, resource, creates[0]),
  );
  for (const one of updatesOf(model, resource).filter(isPlain))
    add(
      one.id,
      5,
      [readsBack, onlyNamed, ...(updateTimeField(resource) ? [expectations.updateTime] : [])],
      (mirror, args) => update(mirror, one, args),
      writing(model, resource, one),
    );
  if (removal && isPlain(removal))
    add(removal.id, 2, [gone, onlyNamed], (mirror, args) => remove(mirror, removal, args.slot));

  const actions = actionsOn(model, resource).filter((one) => !model.withheld(one));
  for (const one of actions) {
    const isTransition = transitions.some(({ operation }) => operation === one.id);
    const weight = isTransition ? 3 : Math.max(1, Math.floor(4 / actions.length));
    add(`act ${one.id}`, weight, isTransition ? [states] : [], (mirror, args) =>
      act(mirror, one, args.slot, args.choice),
    );
  }

  if (parent && resource.slots.some(({ route }) => route === ownSlot(parent)?.route)) {
    const [[parentUpdate], parentRemoval] = [updatesOf(model, parent), parent.remove];
    if (parentUpdate) add('update parent', 1, [onlyNamed], (mirror) => updateParent(mirror, parentUpdate));
    if (parentRemoval && !model.withheld(parentRemoval) && resource.read)
      add('remove parent', 0, [gone], (mirror) => removeParent(mirror, parentRemoval));
  }
  add('verify', 0, [onlyNamed], async (mirror) => {
    for (const entry of [...mirror.entries.values()]) await mirror.read(entry);
    await mirror.readAll();
  });
  return commands;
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
