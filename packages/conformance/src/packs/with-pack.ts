import type { Api } from '../engine/api.ts';
import type { Exchange } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { type Rule, ruleId, type Transition } from '../engine/rule.ts';
import { requests, tolerated, wire, written } from '../engine/shared-rules.ts';
import type { Trial } from '../engine/trial.ts';
import type { Model } from '../resources/resource.ts';
import type { RuleResponse } from './call-types.ts';
import { responseOf } from './calls.ts';
import { Case, type Setting } from './case.ts';
import { contextOf } from './context-of.ts';
import { withFacts } from './facts.ts';
import { Failure } from './failure.ts';
import { Mistakes } from './mistakes.ts';
import { isSequence, type Pack, rulesIn, sourceOf } from './pack.ts';
import type { PackRule } from './rule.ts';
import { RuleBook } from './rule-book.ts';
import { ownerOf, scenarioOf, sequenceScenarios } from './rule-scenario.ts';

/** The rules that any API has, and those that this one has already. */
export function bookOf({
  name,
  scenarios,
  everyAnswer,
  credentials,
}: Pick<Api, 'name' | 'scenarios' | 'everyAnswer' | 'credentials'>): RuleBook {
  const shared = [wire, tolerated, written, requests].flatMap((rules) => Object.values(rules));
  const own = [
    ...(everyAnswer?.rules ?? []),
    ...credentials.map(({ rule }) => rule),
    ...scenarios.flatMap(({ rules }) => rules),
  ];
  return new RuleBook(name, [...shared, ...own]);
}

/** An API with all that a pack says of it, but for its resources. Built-in packs and those of users both come this way. */
export function withPack(api: Api, pack: Pack, model: () => Model, book = bookOf(api)): Api {
  const setting: Setting = {
    book,
    model,
    contract: api.contract,
    source: sourceOf(pack),
    isUsers: pack.file !== undefined,
  };
  checkIds(api, pack, setting);
  const scenarios = (pack.rules ?? []).flatMap((one) =>
    isSequence(one) ? sequenceScenarios(one, setting) : one.check ? scenarioOf(one, setting) : [],
  );
  const taken = new Set(api.scenarios.map(({ id }) => id));
  return {
    ...withFacts(api, pack, setting),
    scenarios: [
      ...api.scenarios,
      ...scenarios.map((one) => (taken.has(one.id) ? { ...one, id: `${one.id}+${taken.size}` } : one)),
    ],
    transitions: [...api.transitions, ...transitionsOf(pack, setting)],
    everyAnswer: withWatchers(api.everyAnswer, [...new Set(rulesIn(pack))], setting),
  };
}

/** An id stands for one rule, so that a pack can check a promise further and can never switch it off. */
function checkIds(api: Api, pack: Pack, { book, contract }: Setting): void {
  const mistakes = new Mistakes(pack, contract);
  const rules = [...new Set(rulesIn(pack))];
  const named = [
    ...rules.flatMap(({ of, also = [] }) => [of ?? [], also].flat()),
    ...(pack.credentials ?? []).map(({ rule }) => rule),
  ];
  const ofLaws = Object.values(pack.resources ?? {}).flatMap((one) => (one ? Object.values(one.laws ?? {}) : []));
  const earlier = bookOf(api);
  const ids = new Set<string>();
  for (const rule of rules) {
    const id = ruleId(api.name, rule);
    const same = rule.of || ofLaws.includes(rule) ? undefined : earlier.known(id);
    const isOpen = !api.generic && same?.id === id && same.severity === (rule.severity ?? 'error');
    if (ids.has(id) || (same && !isOpen))
      mistakes.add(rule.id, `There is a rule ${id} already. Give this one another id.`);
    if (!rule.check && !rule.onAnswer && ![...named, ...ofLaws].includes(rule))
      mistakes.add(rule.id, 'It has no check, and no other rule has it among its "also".');
    ids.add(id);
  }
  for (const id of [...named, ...ofLaws, ...(pack.transitions ?? []).map(({ rule }) => rule)]) {
    if (typeof id === 'string' && !book.known(id))
      mistakes.add(
        'rules',
        `There is no rule "${id}". Name one of the pack's own by what defineRule gave, and not by its id.`,
      );
  }
  const allowances = ['modelTurns', ...Object.keys({ ...api.allowances, ...pack.allowances })];
  for (const [id, { spends } = {}] of Object.entries(pack.operations ?? {})) {
    for (const name of Array.isArray(spends) ? spends : [])
      mistakes.name(`operations.${id}.spends`, 'allowance', name, allowances);
  }
  mistakes.throwAny();
}

function transitionsOf({ transitions = [] }: Pack, { book }: Setting): Transition[] {
  return transitions.flatMap(({ subject, from: states, by, to, refused, rule }) =>
    [states].flat().flatMap((from) =>
      [by].flat().map((operation): Transition => {
        const outcome = refused ? 'refused' : 'allowed';
        return { subject, from, to: to ?? from, operation, outcome, rule: book.get(rule) };
      }),
    ),
  );
}

/** Has the rules with an `onAnswer` see every answer. */
function withWatchers(others: Api['everyAnswer'], rules: PackRule[], setting: Setting): Api['everyAnswer'] {
  const watchers = rules.filter(({ onAnswer }) => onAnswer).map((rule) => ({ ...rule, owner: ownerOf(rule, setting) }));
  if (watchers.length === 0) return others;
  const watching = (t: Trial) => ({
    earlier: [] as RuleResponse[],
    cases: watchers.map((watcher) => {
      const one = new Case(t, setting, watcher.owner);
      return { ...watcher, one, context: contextOf(one) };
    }),
  });
  const trials = new WeakMap<Trial, ReturnType<typeof watching>>();
  const own: Rule[] = setting.book.all(watchers.flatMap((rule) => [rule, ...(rule.check ? [] : (rule.also ?? []))]));
  return {
    rules: [...(others?.rules ?? []), ...own],
    check(t, exchange: Exchange) {
      others?.check(t, exchange);
      const { earlier, cases } = trials.get(t) ?? watching(t);
      const response = responseOf(exchange, t.session.describe(exchange));
      trials.set(t, { earlier: [...earlier, response], cases });
      for (const { operation, owner, onAnswer, one, context } of cases) {
        if (operation && ![operation].flat().includes(response.operation)) continue;
        try {
          one.runNow(() => onAnswer?.(context, response, earlier));
        } catch (error) {
          // The check that asked for the answer is about something else.
          if (error instanceof Failure) continue;
          const isOwn = error instanceof Halt && (error.isDeliberate || error.kind === 'undecided');
          if (!isOwn || !setting.isUsers) throw error;
          t.halts.push({ halt: error, rules: [owner.rule], inherited: true });
        }
      }
    },
  };
}
