import type { Arbitrary } from 'fast-check';
import type { Rule } from '../engine/rule.ts';
import type { BuiltInClients, OperationName, RequestBody, RuleResponse, Untyped } from './call-types.ts';
import type { RuleContext } from './context.ts';
import type { RuleRef } from './findings.ts';
import type { BodyOf, Maybe } from './given.ts';

type Given<Api> = Record<string, Arbitrary<unknown> | Maybe<unknown> | BodyOf<OperationName<Api>>>;

type Drawn<Api, G> = {
  [Key in keyof G as G[Key] extends Maybe<unknown> ? never : Key]: G[Key] extends BodyOf<infer Name>
    ? RequestBody<Api, Name>
    : G[Key] extends Arbitrary<infer Value>
      ? Value
      : never;
} & { [Key in keyof G as G[Key] extends Maybe<unknown> ? Key : never]?: G[Key] extends Maybe<infer V> ? V : never };

/** What a rule promises, and how its findings are filed. */
interface Promised<Api>
  extends Pick<Rule, 'harm' | 'pointer' | 'perOperation' | 'mustRepeat' | 'fleeting' | 'splitFrom' | 'whyIdle'> {
  /** One sentence that says what must hold. */
  promise: string;
  /** Default: `error`. */
  severity?: 'error' | 'warning';
  /** The operation that makes the promise, or several. */
  operation?: OperationName<Api> | OperationName<Api>[];
  of?: undefined;
}

/** In place of a promise of its own, a check can be one more of a rule that exists. Its id then names only the check. */
interface Further {
  of: RuleRef;
}

interface Checked<Api, G, Model, Id> {
  /** Such as `tags/patch-merges`. Reports put the API's name before it, unless it is there. */
  id: Id;
  /** The values to generate, by name. With it, the check runs for several cases, and a failing one is shrunk. */
  given?: G;
  /** How many cases must run. More follow as the limits allow. Default: 10. */
  cases?: number;
  /** The other rules that its expectations may name. */
  also?: RuleRef[];
  /** Runs while no other check of its API does: before the others, or after them all. */
  alone?: 'first' | 'last';
  /** `model` is that of the sequence in which the rule is a command. */
  check?(context: RuleContext<Api>, given: Drawn<Api, G>, model: Model): unknown;
  /** Sees each answer of its `operation`, or of all, whichever check asked for it, and those that came before it there. */
  onAnswer?(context: RuleContext<Api>, response: RuleResponse, earlier: RuleResponse[]): void;
}

type RuleDefinition<Api, G, Model, Id = string> = Checked<Api, G, Model, Id> & (Promised<Api> | Further);

/** A promise with its check, as `defineRule` gives it. */
export interface PackRule<Values = Untyped, Model = Untyped>
  extends Partial<Omit<Promised<Untyped>, 'of'>>,
    Partial<Further>,
    Omit<Checked<Untyped, Given<Untyped>, Model, string>, 'check'> {
  check?(context: RuleContext, given: Values, model: Model): unknown;
}

type ApiOfId<Id> = Id extends `${infer Api extends keyof BuiltInClients}/${string}` ? Api : Untyped;

/** Defines a rule, for a pack's `rules`. Its calls are typed if its id starts with the name of a built-in API. */
export function defineRule<const Id extends string, G extends Given<ApiOfId<Id>> = Record<never, never>>(
  rule: RuleDefinition<ApiOfId<Id>, G, Untyped, Id>,
): PackRule<Drawn<ApiOfId<Id>, G>> {
  return rule as never;
}

/**
 * Gives a `defineRule` with typed calls. `Api` is a built-in API's name, or the `Client` of `turnwise generate`.
 * `Model` is for rules that are commands of a sequence.
 */
export function rulesFor<Api extends keyof BuiltInClients | object = Untyped, Model = Untyped>() {
  return <G extends Given<Api> = Record<never, never>>(
    rule: RuleDefinition<Api, G, Model>,
  ): PackRule<Drawn<Api, G>, Model> => rule as never;
}
