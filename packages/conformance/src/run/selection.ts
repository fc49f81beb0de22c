import type { Api } from '../engine/api.ts';
import { type Rule, ruleId } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import { wireRules } from '../engine/shared-rules.ts';
import type { Violation } from '../engine/violation.ts';

export function isSelected(id: string, prefixes: string[] | undefined): boolean {
  return !prefixes?.length || prefixes.some((prefix) => id.startsWith(prefix));
}

/** The part of an API that a run is asked to judge. */
export class Selection {
  /** Prefixes of rule ids. Default: all rules. */
  readonly rules: string[] | undefined;
  /** Default: all operations. */
  readonly operations: string[] | undefined;
  /** The rules that every exchange is held to, whichever scenario sent it. */
  readonly everywhere: Rule[];
  readonly #api: Api;

  constructor(api: Api, { rules, operations }: { rules?: string[]; operations?: string[] }) {
    this.#api = api;
    this.rules = rules?.length ? rules : undefined;
    this.operations = operations?.length ? operations.filter((id) => api.contract.operations.has(id)) : undefined;
    // A rule that some scenario aims at is sure to be tried by that, so selecting it need not run all the others.
    const isAimedAt = (rule: Rule): boolean => api.scenarios.some(({ rules }) => rules.includes(rule));
    this.everywhere = [...wireRules(api), ...(api.everyAnswer?.rules ?? []).filter((rule) => !isAimedAt(rule))];
  }

  hasOperation(id: string): boolean {
    return !this.operations || this.operations.includes(id);
  }

  hasRule(rule: Rule): boolean {
    const own = operationsOf(rule);
    return (
      isSelected(ruleId(this.#api.name, rule), this.rules) &&
      (own.length === 0 || own.some((id) => this.hasOperation(id)))
    );
  }

  hasViolation({ rule, operation }: Violation): boolean {
    return isSelected(ruleId(this.#api.name, rule), this.rules) && this.hasOperation(operation);
  }

  hasScenario({ rules, operation }: Scenario): boolean {
    if (![...rules, ...this.everywhere].some((rule) => this.hasRule(rule))) return false;
    if (operation !== undefined || !this.operations) return this.hasOperation(operation ?? '');
    return rules.some((rule) => this.hasRule(rule) && rule.id.startsWith(`${this.#api.name}/`));
  }
}

const operationsOf = ({ operation, operations }: Rule): string[] => operations ?? (operation ? [operation] : []);
