import type { BuiltInEntries } from '../config/schema.ts';
import type { CallOptions } from '../engine/exchange.ts';
// `npm run generate` writes these four.
import type { Calls as Domus } from '../generated/domus/calls.ts';
import type { Calls as Elva } from '../generated/elva/calls.ts';
import type { Calls as Soat } from '../generated/soat/calls.ts';
import type { Calls as Velents } from '../generated/velents/calls.ts';
import type { StreamEvent } from '../http/receive.ts';

export interface BuiltInClients {
  elva: Elva;
  soat: Soat;
  velents: Velents;
  domus: Domus;
}

/** What stands for every type of an API whose types are not known. Anything may be done with it. */
// biome-ignore lint/suspicious/noExplicitAny: a rule without types must compile with no casts
export type Untyped = any;

type IsUntyped<Api> = unknown extends Api ? true : false;

/** Wherever a type takes an `Api`, that is the name of a built-in one, or the `Client` of `turnwise generate`. */
type ClientOf<Api> = Api extends keyof BuiltInClients ? BuiltInClients[Api] : Api;

/** The API's entry in the config. */
export type ConfigOf<Api> =
  IsUntyped<Api> extends true ? Untyped : Api extends keyof BuiltInEntries ? NonNullable<BuiltInEntries[Api]> : Untyped;

interface RequestOptions extends CallOptions {
  /** Added to the tenant's own headers. `null` removes one. */
  headers?: Record<string, string | null | undefined>;
}

/** A request to any operation. */
export interface RuleRequest extends RequestOptions {
  path?: Record<string, unknown>;
  query?: Record<string, unknown>;
  cookies?: Record<string, unknown>;
  body?: unknown;
}

/** An answer, whether it is a success or a refusal. */
export interface RuleResponse<Body = Untyped> {
  operation: string;
  request: RuleRequest;
  /** Whether the API calls it a success. */
  ok: boolean;
  status: number;
  /** How it reads in a message: its status, and whatever else the API tells refusals apart by. */
  summary: string;
  /** By name, in lower case. */
  headers: Record<string, string>;
  mediaType: string;
  text: string;
  /** A part that breaks its schema has been reported already, and is `broken` here. */
  body: Body;
  /** Present if it was an event stream. */
  events?: StreamEvent[];
  /** Why no whole answer came, for a request that is `unjudged`. */
  failure?: string;
  /** By `performance.now()`. */
  startedAt: number;
  endedAt: number;
}

/** A call that has been sent. It resolves to the body of a success, and a refusal is a finding. */
export interface PendingCall<Body = unknown> extends Promise<Body> {
  /** The whole answer. A refusal is then an answer like any other. */
  response(): Promise<RuleResponse<Body>>;
  /** The whole answer of a success. */
  success(): Promise<RuleResponse<Body>>;
}

type Parts<Request> = Pick<Request, keyof Request & ('path' | 'query' | 'cookies' | 'body')>;
type RequestOf<Method> = Method extends (request: infer Request) => unknown ? Parts<NonNullable<Request>> : never;
type PartOf<Method, Part extends string> = Part extends keyof RequestOf<Method> ? RequestOf<Method>[Part] : never;
type MethodOf<Api, Name> = ClientOf<Api>[Name & keyof ClientOf<Api>];
type Intersection<Union> = (Union extends unknown ? (all: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** A generated client also has `request`, which is no operation. */
export type OperationName<Api> =
  IsUntyped<Api> extends true ? string : Exclude<keyof ClientOf<Api> & string, 'request'>;

/** The body of an operation's success. */
export type AnswerOf<Api, Name> =
  IsUntyped<Api> extends true
    ? Untyped
    : MethodOf<Api, Name> extends (request: never) => infer Result
      ? Awaited<Result>
      : never;

export type RuleApi<Api> =
  IsUntyped<Api> extends true
    ? Untyped
    : {
        [Name in OperationName<Api>]: object extends RequestOf<MethodOf<Api, Name>>
          ? (request?: RequestOf<MethodOf<Api, Name>> & RequestOptions) => PendingCall<AnswerOf<Api, Name>>
          : (request: RequestOf<MethodOf<Api, Name>> & RequestOptions) => PendingCall<AnswerOf<Api, Name>>;
      };

/** A request with its operation, for what sends several. */
export type Call<Api = Untyped> = [operation: OperationName<Api>, request: RuleRequest];

export type RequestBody<Api, Name> =
  IsUntyped<Api> extends true ? Untyped : NonNullable<PartOf<MethodOf<Api, Name>, 'body'>>;

/** Resources are known only when the document is read, so a thing's path has the type of every path at once. */
export type ThingPath<Api> =
  IsUntyped<Api> extends true
    ? Untyped
    : Intersection<
        { [Name in OperationName<Api>]: NonNullable<PartOf<MethodOf<Api, Name>, 'path'>> }[OperationName<Api>]
      >;
