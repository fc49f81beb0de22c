import type { Arbitrary } from 'fast-check';
import type { BuiltInClients, OperationName, RequestBody, RuleApi, ThingPath, Untyped } from './call-types.ts';
import type { BodyOf } from './given.ts';
import type { Expect } from './matchers.ts';

/** What one tenant can do. */
export interface Tenant<Client = Untyped> {
  /** One method for each operation. */
  api: RuleApi<Client>;
  /** Makes a new thing, and its parents unless `parent` is given. It gives the thing's path parameters. */
  make(resource: string, fields?: Record<string, unknown>, parent?: ThingPath<Client>): Promise<ThingPath<Client>>;
}

/** What a rule's `check` works with. */
export interface RuleContext<Client = Untyped> extends Tenant<Client> {
  expect: Expect;
  /** The second tenant. A rule that uses it is skipped if there is none. */
  other: Tenant<Client>;
  /** A text that no other call gives, in this run or another. */
  unique(): string;
  /** Ends this case with no verdict, because the promise does not apply to it. */
  skip(reason: string): never;
}

type Given<Client> = Record<string, Arbitrary<unknown> | BodyOf<OperationName<Client>>>;

type Drawn<Client, G> = {
  [Key in keyof G]: G[Key] extends BodyOf<infer Name>
    ? RequestBody<Client, Name>
    : G[Key] extends Arbitrary<infer Value>
      ? Value
      : never;
};

interface RuleDefinition<Client, G, Id extends string = string> {
  /** Such as `tags/patch-merges`. Reports put the API's name before it, unless it is there. */
  id: Id;
  /** One sentence that says what must hold. */
  promise: string;
  /** Default: `error`. */
  severity?: 'error' | 'warning';
  /** The values to generate, by name. With it, the check runs for several cases, and a failing one is shrunk. */
  given?: G;
  check(context: RuleContext<Client>, given: Drawn<Client, G>): unknown;
}

/** A promise with its check, as `defineRule` gives it. */
export interface PackRule extends Omit<RuleDefinition<Untyped, Given<Untyped>>, 'check'> {
  check(context: RuleContext, given: Record<string, unknown>): unknown;
}

type ClientOfId<Id> = Id extends `${infer Api extends keyof BuiltInClients}/${string}` ? BuiltInClients[Api] : Untyped;
type ClientOf<Api> = unknown extends Api ? Untyped : Api extends keyof BuiltInClients ? BuiltInClients[Api] : Api;

/** Defines a rule, for a pack's `rules`. Its calls are typed if its id starts with the name of a built-in API. */
export function defineRule<const Id extends string, G extends Given<ClientOfId<Id>> = Record<never, never>>(
  rule: RuleDefinition<ClientOfId<Id>, G, Id>,
): PackRule {
  return rule as unknown as PackRule;
}

/** Gives a `defineRule` with typed calls. `Api` is a built-in API's name, or the `Client` of `turnwise generate`. */
export function rulesFor<Api extends keyof BuiltInClients | object = Untyped>() {
  return <G extends Given<ClientOf<Api>> = Record<never, never>>(rule: RuleDefinition<ClientOf<Api>, G>): PackRule =>
    rule as unknown as PackRule;
}
