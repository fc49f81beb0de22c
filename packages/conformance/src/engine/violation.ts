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
  /** Where in the compared value the first difference is. */
  path?: (string | number)[];
  /** The operation at fault. Default: the rule's, else that of the last request. */
  operation?: string;
  /** A slug that splits the rule's findings. It must not depend on the seed. */
  cause?: string;
  /** It is about whether and how a request was refused, and not about any content. */
  isRefusal?: boolean;
  /** The API's own rule that it breaks too, and that a baseline may therefore name. */
  inPlaceOf?: Pick<Violation, 'rule' | 'cause'>;
  /** Overrides the rule's `harm`. */
  harm?: Rule['harm'];
  /** Overrides the rule's `mustRepeat`. */
  mustRepeat?: boolean;
}

export interface Violation extends Problem {
  rule: Rule;
  operation: string;
  /** The steps that lead to it. */
  exchanges: Exchange[];
  /** The answer that was being judged. */
  answer?: Exchange;
  /** Whether that answer should have been a success. */
  expectedSuccess?: boolean;
  recipe: Recipe;
}

/** Violations with the same key are the same symptom: one rule, broken in one place and in one way. */
export function symptomOf({ rule, operation, cause }: Violation): string {
  return [rule.id, rule.perOperation ? operation : undefined, cause].filter(Boolean).join(':');
}

export function harmOf({ harm, rule }: Violation): NonNullable<Rule['harm']> {
  return harm ?? rule.harm ?? 'answer';
}
