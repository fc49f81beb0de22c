import { compare } from '../engine/compare.ts';
import { type Exchange, holdsBroken } from '../engine/exchange.ts';
import { matches } from '../engine/expectation.ts';
import type { RuleResponse } from './call-types.ts';
import { exchangeOf, Lazy, Sent } from './calls.ts';
import type { Case } from './case.ts';
import { at } from './failure.ts';
import { type Details, detailsOf, type Note } from './findings.ts';
import { comparable, type Expect, equalities, relations, textOf } from './matchers.ts';

const isPromise = (value: unknown): boolean => value instanceof Lazy || value instanceof Promise;

const failed = (): string => `The expectation${at(new Error())} failed.`;

/** Records that an expectation held or failed. */
export function verify(one: Case, holds: boolean, notes: Note[]): boolean {
  if (isPromise(holds)) throw new TypeError('verify was given a promise. Write verify(await …).');
  const { rule, formerly, message = holds ? '' : failed(), ...details } = detailsOf(notes);
  const inPlaceOf = formerly && { rule: one.rule(formerly.rule), cause: formerly.cause };
  const broken = one.rule(rule);
  one.expectations++;
  return one.ask(() => one.t.check(broken, holds, { ...details, message, inPlaceOf }));
}

function same(one: Case, received: unknown, expected: unknown, given: Details): boolean {
  const { rule, message = matches(expected, received) ? '' : failed(), ...details } = given;
  const broken = one.rule(rule);
  one.expectations++;
  return one.ask(() => compare(one.t, broken, expected, received, { ...details, message }));
}

/** Here, a note's text says what was sent. Gives whether the request was refused, with whatever status. */
function refused(one: Case, response: RuleResponse, statuses: number[], given: Details): boolean {
  const { rule, message = 'a request that it must refuse', cause } = given;
  const broken = one.rule(rule);
  one.expectations++;
  return one.ask(() => one.t.refused(broken, exchangeOf(response) as Exchange, message, statuses, cause));
}

function accepted(one: Case, { ok, operation, summary }: RuleResponse, given: Details): boolean {
  const message = `${operation} refused ${given.message ?? 'a valid request'} with ${summary}.`;
  return verify(one, ok, [{ operation, harm: ok ? undefined : 'answer' }, given, message]);
}

export function createExpect(one: Case): Expect {
  function matchers(received: unknown, details: Details, soft: boolean, negated: boolean): object {
    /** A soft expectation gives its verdict, and any other ends the check if it has failed. */
    const judged = <T>(check: () => boolean, result?: T): boolean | T | undefined => {
      const before = one.t.violations.length;
      const verdict = check();
      if (soft) return verdict;
      const isBroken = one.t.violations.length > before && one.t.violations.at(-1)?.rule === one.rule(details.rule);
      if (isBroken && !one.isOver) throw one.fail();
      return result;
    };

    const ofValue = (name: string, check: (received: unknown, expected: unknown) => boolean): [string, unknown] => [
      name,
      (expected: unknown) => {
        if ([received, expected].some(isPromise))
          throw new TypeError(`${name} was given a promise. Write expect(await …).${name}(…).`);
        return judged(() => check(comparable(received), comparable(expected)));
      },
    ];

    function related(holds: boolean, actual: unknown, expected: unknown, relation?: string): boolean {
      // Such a value has been reported already, and is in no relation to any other.
      if (holdsBroken([expected, actual])) one.ask(() => one.t.stop());
      if (holds !== negated) return verify(one, true, [details]);
      const words = [negated && 'not', relation, (expected !== undefined || !relation) && textOf(expected)];
      return verify(one, false, [{ expected: words.filter(Boolean).join(' '), received: actual }, details]);
    }

    function ofAnswer(name: string, expectsSuccess: boolean, check: (response: RuleResponse) => boolean): unknown {
      if (exchangeOf(received)) return judged(() => check(received as RuleResponse), received);
      if (!(received instanceof Sent))
        throw new TypeError(`${name} needs the call itself. Write await expect(api.name(…)).${name}().`);
      const answer = received.response();
      received.expectsSuccess = expectsSuccess;
      return new Lazy(() => answer.then((response) => judged(() => check(response), response)));
    }

    const wrongly = (name: string, other: string): never => {
      throw new TypeError(`There is no .not.${name}. Write ${other}.`);
    };

    return Object.fromEntries([
      ...Object.entries(equalities).map(([name, expectation]) =>
        ofValue(name, (actual, expected) => {
          const wanted = expectation(expected);
          if (negated) return related(matches(wanted, actual), actual, expected);
          const holds = same(one, actual, wanted, details);
          return holds && !soft && holdsBroken([expected, actual]) ? one.ask(() => one.t.stop()) : holds;
        }),
      ),
      ...Object.entries(relations).map(([name, [relation, test]]) =>
        ofValue(name, (actual, expected) => related(test(actual, expected as never), actual, expected, relation)),
      ),
      [
        'toBeRefused',
        (...statuses: number[]) =>
          negated
            ? wrongly('toBeRefused', 'toBeAccepted')
            : ofAnswer('toBeRefused', false, (response) => refused(one, response, statuses, details)),
      ],
      [
        'toBeAccepted',
        () =>
          negated
            ? wrongly('toBeAccepted', 'toBeRefused')
            : ofAnswer('toBeAccepted', true, (response) => accepted(one, response, details)),
      ],
    ]);
  }

  const expecting =
    (soft: boolean) =>
    (received: unknown, ...notes: Note[]): object => {
      const details = detailsOf(notes);
      return { ...matchers(received, details, soft, false), not: matchers(received, details, soft, true) };
    };
  return Object.assign(expecting(false), { soft: expecting(true) }) as Expect;
}
