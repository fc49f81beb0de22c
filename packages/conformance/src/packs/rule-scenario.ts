import fc from 'fast-check';
import { type Command, type Machine, machine } from '../engine/machine.ts';
import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Trial } from '../engine/trial.ts';
import { args } from '../engine/values.ts';
import { shrinkable } from '../values/shrinkable.ts';
import { arbitrariesOf } from './arbitraries.ts';
import { Case, type Owner, type Setting } from './case.ts';
import { contextOf } from './context-of.ts';
import { Failure } from './failure.ts';
import { mentionsOf } from './mentions.ts';
import { operationNamed } from './names.ts';
import type { PackRule } from './rule.ts';
import type { PackSequence } from './sequence.ts';

/** How many cases of a rule with `given` must run, unless it says. */
const usualCases = 10;

/** In place of an operation. A case may find nothing to expect, as in a loop over no items, if another case does. */
const anyCase = '*';

/** A rule that says where its promise is made sends its other requests only to set things up. */
export function ownerOf(definition: PackRule, { book, contract }: Setting): Owner {
  const operations = mentionsOf(definition).operations.flatMap((name) => operationNamed(contract, name)?.id ?? []);
  const { of, operation, pointer } = definition;
  return { rule: book.get(definition, operations), ownsRefusals: (of ?? operation ?? pointer) === undefined };
}

const rulesOf = (definition: PackRule, { book }: Setting): Rule[] => book.all([definition, ...(definition.also ?? [])]);

/** Through JSON, so that a check gets the same values now as in a replay, and cannot alter the recipe. */
const copyOf = (given: unknown): unknown => JSON.parse(JSON.stringify(given));

/** The scenario that checks a pack's rule. */
export function scenarioOf(definition: PackRule, setting: Setting): Scenario {
  const { id, alone, given, cases = usualCases } = definition;
  const owner = ownerOf(definition, setting);
  const rules = rulesOf(definition, setting);
  const mentions = mentionsOf(definition);
  const isExpected = !owner.ownsRefusals && !definition.of && !definition.onAnswer && !mentions.asserts;
  // Only this check is there to judge them, and they do not say that it may find nothing to judge.
  const dependants = [
    ...(isExpected ? [definition] : []),
    ...(definition.also ?? []).filter((ref) => typeof ref !== 'string' && !('check' in ref || 'onAnswer' in ref)),
  ]
    .map((ref) => setting.book.get(ref))
    .filter((rule) => setting.isUsers && !rule.whyIdle);

  async function run(t: Trial, input: unknown = {}): Promise<void> {
    const one = new Case(t, setting, owner);
    if (mentions.other) one.needTenant(1);
    try {
      await one.run(() => definition.check?.(contextOf(one), copyOf(input), undefined));
    } catch (error) {
      if (error instanceof Failure && rules.length === 1 && error.violation.rule === owner.rule) return;
      throw error;
    } finally {
      for (const rule of dependants) if (t.checked.has(rule)) t.pass(rule, anyCase);
    }
    // What has ended another rule's `onAnswer` has left out nothing here.
    const isCut = t.halts.some(({ inherited }) => !(inherited && setting.isUsers));
    // A part that was left out, as in a repeat, may have held all the expectations.
    if (isCut || t.violations.length > 0 || (t.repeating && !owner.ownsRefusals)) return;
    for (const rule of dependants.filter((one) => !t.repeating && !t.checked.has(one))) {
      const remedy = 'Name that rule in an expectation, or give it a whyIdle.';
      t.halts.push({ halt: one.mistake(`expected nothing about ${rule.id}.`, remedy, anyCase), rules: [rule] });
    }
    // A further check may have nothing to add under some settings, since its rule does not rest on it.
    if (definition.of) return;
    const isEmpty = one.expectations === 0 && !mentions.asserts;
    if (owner.ownsRefusals ? isEmpty || t.trail.sent === 0 : isEmpty && t.trail.sent === 0)
      throw one.mistake('checked nothing.', 'Make it expect something of an answer.', anyCase);
    if (owner.ownsRefusals) for (const operation of [undefined, anyCase]) t.pass(owner.rule, operation);
  }

  const scenario: Scenario = { id: `pack/${id}`, rules, alone, run };
  if (!given || Object.keys(given).length === 0) return scenario;
  const { fields, required } = arbitrariesOf(definition, setting);
  const { arbitrary, smaller } = shrinkable<unknown>(fc.record(fields, { requiredKeys: required }));

  /** If a drawn value stops the only case that must run, the plainest takes its place, so that the rule is still checked. */
  async function runOrPlain(t: Trial, input: unknown): Promise<void> {
    await t.trail.aside(() => t.attempt(() => run(t, input)));
    const isStopped = t.halts.some(({ halt }) => halt.kind === 'blocked' || halt.kind === 'undecided');
    const plain =
      isStopped && !t.repeating && t.violations.every(({ rule }) => rule !== owner.rule) && plainest(input, smaller);
    if (!plain || plain === input) return;
    t.halts.length = 0;
    t.input = plain;
    await run(t, plain);
  }
  return { ...scenario, ...(cases === 1 && { run: runOrPlain }), runs: cases, inputs: arbitrary, shrink: smaller };
}

function plainest(value: unknown, smaller: (value: unknown) => Iterable<unknown>, steps = 20): unknown {
  const [next] = smaller(value);
  return next === undefined || steps === 0 ? value : plainest(next, smaller, steps - 1);
}

/** The scenarios of a pack's sequence: one for each walk, and one for generated orders. */
export function sequenceScenarios(sequence: PackSequence, setting: Setting): Scenario[] {
  const { id, model, walks, first, dealt, random } = sequence;
  const commands = Object.entries(sequence.commands).map(([name, definition]) => {
    const owner = ownerOf(definition, setting);
    const { fields, required } = arbitrariesOf(definition, setting);
    const command: Command<unknown, object> = {
      args: args(fields, ...required),
      rules: rulesOf(definition, setting),
      weight: random.weights?.[name],
      final: random.final?.includes(name),
      async run(t, state, given) {
        const one = new Case(t, setting, owner);
        await one.run(() => definition.check?.(contextOf(one), copyOf(given), state));
      },
    };
    return [name, command];
  });
  const opening = Array.isArray(random.opening) ? fc.constant(random.opening) : random.opening;
  const definition = {
    id,
    initial: model,
    commands: Object.fromEntries(commands),
    walks,
    dealt,
    random: { ...random, opening },
  };
  const firsts = [first ?? []].flat().map((walk) => `${id}/${walk}`);
  return machine(definition as Machine<unknown, Record<string, Command<unknown, object>>>).map((scenario) =>
    firsts.includes(scenario.id) ? { ...scenario, alone: 'first' } : scenario,
  );
}
