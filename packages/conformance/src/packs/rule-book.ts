import { type Rule, ruleId } from '../engine/rule.ts';
import type { RuleRef } from './findings.ts';
import type { PackRule } from './rule.ts';

/** The engine's rule for each that a pack names. There is one for each id, whoever defined it first. */
export class RuleBook {
  readonly #api: string;
  readonly #rules = new Map<string, Rule>();

  constructor(api: string, known: Rule[]) {
    this.#api = api;
    for (const rule of known) this.#rules.set(ruleId(api, rule), rule);
  }

  known(id: string): Rule | undefined {
    return this.#rules.get(ruleId(this.#api, { id }));
  }

  /** `operations` are those that a new rule is about if it names none. */
  get(ref: RuleRef, operations?: string[]): Rule {
    const definition = (typeof ref === 'string' ? { id: ref } : ref) as PackRule;
    if (definition.of) return this.get(definition.of);
    const id = ruleId(this.#api, definition);
    const known = this.#rules.get(id);
    if (known) return known;
    const { promise, severity = 'error', operation, harm, pointer, perOperation, mustRepeat, fleeting } = definition;
    if (promise === undefined) throw new TypeError(`There is no rule "${definition.id}".`);
    const where =
      typeof operation === 'string' ? { operation } : { operations: operation ?? (pointer ? undefined : operations) };
    const { splitFrom, whyIdle } = definition;
    const rule = {
      id,
      promise,
      severity,
      harm,
      pointer,
      perOperation,
      mustRepeat,
      fleeting,
      splitFrom,
      whyIdle,
      ...where,
    };
    this.#rules.set(id, rule);
    return rule;
  }

  all(refs: RuleRef[]): Rule[] {
    return [...new Set(refs.map((ref) => this.get(ref)))];
  }
}
