import { holdsBroken } from '../engine/exchange.ts';
import type { RuleResponse } from './call-types.ts';
import { Lazy, responseOf, Sent } from './calls.ts';
import { at, Failure } from './failure.ts';
import { type Comparison, comparable, comparisons, type Expect, type Matchers, textOf } from './matchers.ts';

interface Witness {
  /** An expectation has held. */
  held(): void;
  /** Ends the case, because a value is one that the schema has refused already. */
  echo(): never;
}

export function createExpect(witness: Witness): Expect {
  function compare(comparison: Comparison, negated: boolean): void {
    const { holds, expected, received, relation } = comparison;
    // Such a value equals anything, so only a difference elsewhere is a verdict.
    if ((holds || relation) && holdsBroken([expected, received])) witness.echo();
    if (holds !== negated) {
      witness.held();
      return;
    }
    const words = [negated && 'not', relation, (expected !== undefined || !relation) && textOf(expected)];
    throw new Failure({
      message: `The expectation${at(new Error())} failed.`,
      expected: negated || relation ? words.filter(Boolean).join(' ') : expected,
      received,
    });
  }

  async function refusal({ take }: Sent, statuses: number[], negated: boolean): Promise<RuleResponse> {
    const answer = await take();
    const { ok, status, operation } = answer;
    if ((!ok && (statuses.length === 0 || statuses.includes(status))) === negated) {
      const wanted = statuses.join(' or ') || 'a refusal';
      const wrongly = negated ? 'refused the request' : 'refused the request with the wrong status';
      throw new Failure({
        message: `${operation.id} ${ok ? 'accepted a request that it must refuse' : wrongly}.`,
        expected: negated ? `not ${wanted}` : statuses.length === 1 ? statuses[0] : wanted,
        received: status,
        operation: operation.id,
        isRefusal: true,
      });
    }
    witness.held();
    return responseOf(answer);
  }

  function matchers(received: unknown, negated: boolean): Matchers {
    const plain = Object.entries(comparisons).map(([name, comparison]) => [
      name,
      (expected: unknown) => {
        if ([received, expected].some((value) => value instanceof Lazy || value instanceof Promise))
          throw new TypeError(`${name} was given a promise. Write expect(await …).${name}(…).`);
        compare(comparison(comparable(received), comparable(expected)), negated);
      },
    ]);
    return {
      ...Object.fromEntries(plain),
      toBeRefused(...statuses) {
        if (received instanceof Sent) return new Lazy(() => refusal(received, statuses, negated));
        throw new TypeError('toBeRefused needs the call itself. Write await expect(api.name(…)).toBeRefused().');
      },
    };
  }

  return (received) => ({ ...matchers(received, false), not: matchers(received, true) });
}
