import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import { symptomOf, type Violation } from '../engine/violation.ts';
import type { Cause } from './causes.ts';

/** The warnings that no single scenario gives: they follow from the whole run. */
export function runWarnings(session: Session, seed: number): Cause[] {
  return [...lagOfReads(session), ...unreachedOperations(session, seed)].map((violation) => ({
    key: symptomOf(violation),
    violations: [violation],
    symptoms: new Set(),
    harm: 'answer',
    repeats: 'always',
  }));
}

/** The failure that showed the lag, told as what it was. */
export function lagOfReads({ lag }: Session): Violation[] {
  if (!lag.evidence) return [];
  const operation = lag.evidence.answer?.operation.id ?? lag.evidence.operation;
  const message = `Reads lag behind writes, as those of a replica or a cache do. A wait of ${Math.ceil(lag.waitMs / 10) * 10} ms was enough.`;
  return [{ ...lag.evidence, rule: wire.current, operation, message, cause: undefined, harm: undefined }];
}

/** One for each operation that only a gateway ever answered for. */
function unreachedOperations({ tally, budget }: Session, seed: number): Violation[] {
  return [...(budget.stopped?.fatal ? [] : tally.unreached)].flatMap(([operation, exchange]) => {
    if (!exchange) return [];
    return {
      rule: wire.reachable,
      operation,
      message: `${operation} never succeeded: a gateway answered ${exchange.status} in its place.`,
      exchanges: [exchange],
      recipe: { scenario: `contract/${operation}`, seed, probe: 'ordinary' },
    };
  });
}
