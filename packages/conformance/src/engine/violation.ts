import type { Recipe } from '../report/report.ts';
import type { Exchange } from './exchange.ts';
import type { Rule } from './rule.ts';

/** How a promise was broken. */
export interface Problem {
  /** One sentence about this case. The rule's promise is shown beside it. */
  message: string;
  expected?: unknown;
  received?: unknown;
  /** Where in the answer's body the fault is, as a dotted path. */
  field?: string;
  /** The operation at fault. Default: the rule's, else that of the last request. */
  operation?: string;
  /** A slug that splits the rule's findings. It must not depend on the seed. */
  cause?: string;
  /** Overrides the rule's `mustRepeat`. */
  mustRepeat?: boolean;
}

export interface Violation extends Problem {
  rule: Rule;
  operation: string;
  exchanges: Exchange[];
  recipe: Recipe;
}

/** Violations with the same key are one finding. */
export function violationKey({ rule, operation, cause }: Violation, everywhere = false): string {
  const where = rule.perOperation ? (everywhere ? '*' : operation) : undefined;
  return [rule.id, where, cause].filter(Boolean).join(':');
}
