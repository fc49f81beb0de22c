// `npm run generate` writes these four.
import type { Calls as Domus } from '../generated/domus/calls.ts';
import type { Calls as Elva } from '../generated/elva/calls.ts';
import type { Calls as Soat } from '../generated/soat/calls.ts';
import type { Calls as Velents } from '../generated/velents/calls.ts';

export interface BuiltInClients {
  elva: Elva;
  soat: Soat;
  velents: Velents;
  domus: Domus;
}

/** What stands for every type of an API whose types are not known. Anything may be done with it. */
// biome-ignore lint/suspicious/noExplicitAny: a rule without types must compile with no casts
export type Untyped = any;

/** An answer, whether it is a success or a refusal. */
export interface RuleResponse {
  status: number;
  /** By name, in lower case. */
  headers: Record<string, string>;
  body: Untyped;
}

/** A call that has been sent. It resolves to the body of a success, and a refusal breaks the rule. */
export interface PendingCall<Body = unknown> extends Promise<Body> {
  /** The whole answer. A refusal is then an answer like any other. */
  response(): Promise<RuleResponse>;
}

export const requestParts = ['path', 'query', 'headers', 'cookies', 'body'] as const;

type IsUntyped<Client> = unknown extends Client ? true : false;
type Parts<Request> = Pick<Request, keyof Request & (typeof requestParts)[number]>;
type RequestOf<Method> = Method extends (request: infer Request) => unknown ? Parts<NonNullable<Request>> : never;
type PartOf<Method, Part extends string> = Part extends keyof RequestOf<Method> ? RequestOf<Method>[Part] : never;
type Answer<Method> = Method extends (request: never) => infer Result ? Awaited<Result> : never;
type Intersection<Union> = (Union extends unknown ? (all: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** A generated client also has `request`, which is no operation. */
export type OperationName<Client> = IsUntyped<Client> extends true ? string : Exclude<keyof Client & string, 'request'>;

export type RuleApi<Client> =
  IsUntyped<Client> extends true
    ? Untyped
    : {
        [Name in keyof Client as Exclude<Name, 'request'>]: object extends RequestOf<Client[Name]>
          ? (request?: RequestOf<Client[Name]>) => PendingCall<Answer<Client[Name]>>
          : (request: RequestOf<Client[Name]>) => PendingCall<Answer<Client[Name]>>;
      };

export type RequestBody<Client, Name> =
  IsUntyped<Client> extends true ? Untyped : NonNullable<PartOf<Client[Name & keyof Client], 'body'>>;

/** Resources are known only when the document is read, so a thing's path has the type of every path at once. */
export type ThingPath<Client> =
  IsUntyped<Client> extends true
    ? Untyped
    : Intersection<{ [Name in keyof Client]: NonNullable<PartOf<Client[Name], 'path'>> }[keyof Client]>;
