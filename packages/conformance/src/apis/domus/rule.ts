import { type Details, type OperationName, type PackRule, type RuleContext, rulesFor } from '../../packs/authoring.ts';

export type Context = RuleContext<'domus'>;
export type Operation = OperationName<'domus'>;

export const rule = rulesFor<'domus'>();

type Filing = Pick<PackRule, 'harm' | 'severity' | 'splitFrom' | 'mustRepeat' | 'fleeting'>;

/** For the promises of an operation that a check beside them judges, since one of their own would cost model turns. */
export function promisesOf(operation: Operation): (id: string, promise: string, filing?: Filing) => PackRule {
  return (id, promise, filing) => rule({ id, promise, operation, ...filing });
}

/** A `verify` that ends the check if it fails. */
export function insist(t: Context, holds: boolean, message: string, details?: Details): void {
  if (!t.verify(holds, message, details)) t.stop();
}
