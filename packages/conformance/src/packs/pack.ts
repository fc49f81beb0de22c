import type { Kind, Sighting } from '../engine/made.ts';
import type { ResourceDeclaration } from '../resources/declaration.ts';
import type { Call, ConfigOf, OperationName, RuleRequest, RuleResponse, Untyped } from './call-types.ts';
import type { RuleContext } from './context.ts';
import type { RuleRef } from './findings.ts';
import type { PackRule } from './rule.ts';
import type { PackSequence } from './sequence.ts';

/** The things that one tenant has made for the variants of one operation's request. */
export interface Things {
  tenant: number;
  /** Makes a thing when it is first asked for, and again once a request has used it up. */
  once<T>(key: string, make: () => Promise<T>): Promise<T>;
}

/** What the schema does not say about a parameter or a field of a request. */
export interface Field<Api = Untyped> {
  /** The ordinary valid value. Default: one made from the schema. */
  value?(context: RuleContext<Api>, things: Things): unknown;
  /** The field is an id, so it is also sent as one that names nothing, and as another tenant's. */
  refers?: {
    /** What the id names, such as `conversation`. */
    kind: string;
    /** The statuses promised for each case. Default: any refusal that the operation documents. */
    unknownStatus?: number[];
    foreignStatus?: number[];
    /** For an id that may be ignored or match nothing: whether this success gave nothing away. */
    harmless?(response: RuleResponse, id: string): boolean;
  };
  /** Only `value` is valid or safe to send. With no `value`, the field is only ever sent invalid. */
  fixed?: boolean;
  /** Send it whenever its parent is sent, although the schema does not require it. */
  always?: boolean;
  /** Other fields to set when this one is tried with a value, by location. `undefined` leaves one out. */
  with?(value: unknown): Record<string, unknown>;
  /** Labels of values that the prose leaves open: they are sent, and accepting or refusing them both pass. */
  open?: string[];
  /** Labels of values that are not sent, because the prose rules them out or they are unsafe. */
  omit?: string[];
  /** By label: values to send in place of the usual ones, where those would be unsafe. */
  instead?: Record<string, unknown>;
}

/** Another way to identify the caller, which is tried on every operation that it applies to. */
export interface Credential<Api = Untyped> {
  label: string;
  rule: RuleRef;
  /** `accepted`, or the statuses with which it must be refused. An empty list allows any refusal. */
  outcome: 'accepted' | number[];
  /** Default: all. */
  operations?: OperationName<Api>[];
  /** What to change in an ordinary request of the first tenant. A `body` is merged into the ordinary one. */
  request(context: RuleContext<Api>, operation: OperationName<Api>): RuleRequest;
}

/** What the document does not say about an operation: what it costs, what it leaves behind and what it must not be sent. */
export interface OperationFacts<Api = Untyped> {
  /** What a request uses up if it is accepted: `modelTurns` and keys of `allowances`, each as often as it is used. */
  spends?: string[] | ((request: RuleRequest) => string[]);
  /** A stated rate limit per token. On a target that is not disposable, the run stays below it. */
  quota?(config: ConfigOf<Api>): { limit: number; windowMs: number };
  /** A tenant's other tokens, which take over while a rate limit holds its usual one back. */
  spareTokens?(tenant: ConfigOf<Api>['tenants'][number]): string[] | undefined;
  /** Why this target cannot afford a success for each variant of the request. Those that may succeed are left out. */
  tooCostly?(config: ConfigOf<Api>): string | undefined;
  /** Why a request must not be sent, such as a phone number that could be dialled. The last check before the wire. */
  unsafe?(
    request: RuleRequest,
    about: { config: ConfigOf<Api>; listenerUrls: string[]; isValidBody(body: unknown): boolean },
  ): string | undefined;
  /** The kind of thing that a request is about to make. */
  creates?: string | ((request: RuleRequest) => string | undefined);
  /** What a success has made. */
  made?(response: RuleResponse, config: ConfigOf<Api>): Sighting[];
  /** What a success leaves besides, which no operation removes: the name of its kind, once for each. */
  leaves?(response: RuleResponse): string[];
  /** Reads, in one request if it can, what the operation could change. A refusal must leave that as it is. */
  observe?(context: RuleContext<Api>, things: Things): Promise<unknown>;
  /** After a success, the things that the request named are no longer fit for use. */
  consumes?: boolean;
  /** It needs a state that passes by itself, so only the pack's rules send it a valid request. */
  fleeting?: boolean;
  /** It lists things that others made too. Only the run's own are held to the schema. */
  sharedList?: boolean;
}

/** How the API refuses. */
export interface Refusals {
  /** The statuses for a request that breaks the schema, and for a bad credential. Default: any refusal. */
  invalid?: number[];
  credentials?: number[];
  /** Statuses that the prose documents for every operation, beyond its responses. */
  anywhere?: number[];
  /** Server errors are said to be transient, so only one that repeats is a finding. */
  transientErrors?: boolean;
  /** Whether a body with a 2xx status is a refusal all the same. */
  inBody?(body: unknown): boolean;
  /** How a refusal reads, where its status does not tell. */
  describe?(response: Pick<RuleResponse, 'status' | 'body'>): string | undefined;
}

/** Arrows of a state diagram: one from each of the states, by each of the operations. A rule takes one with `through`. */
export interface Transitions {
  subject: string;
  from: string | string[];
  /** An operation, or an event that the target sends. */
  by: string | string[];
  /** Default: the state stays. */
  to?: string;
  refused?: boolean;
  rule: RuleRef;
}

export interface PreflightContext<Api = Untyped> extends RuleContext<Api> {
  /** Ends the run with exit code 2, because a field of this tenant's is wrong. `why` goes on from the field's name. */
  misconfigured(field: string, why: string): never;
  /**
   * Makes sure that the API is at the URL and accepts the credential in `field`, and gives the answer that shows it.
   * A working target refuses none of `calls` with 401 or 403. If none succeeds, `explain` may name the cause first.
   */
  verifyCredential(
    field: string,
    calls: Call<Api>[],
    explain?: (answers: RuleResponse[]) => unknown,
  ): Promise<RuleResponse>;
  /** A refusal's own words, for the end of a sentence. */
  quote(response: RuleResponse): string;
}

export interface PackResource extends ResourceDeclaration {
  /** Only these laws hold for it, each under the id and the promise of a rule. Default: all, under their own. */
  laws?: Record<string, RuleRef>;
}

/** What an API's document means, beyond what can be inferred from it. */
export interface Pack<Api = Untyped> {
  /** The API that it describes or adds to. */
  name: string;
  /** Its documents, as files beside the pack or as URLs. Default: those of `--spec`, or of the built-in API. */
  spec?: string | string[];
  /** `false` drops one that was inferred. */
  resources?: Record<string, PackResource | false>;
  /** The value for each parameter or field of a name, or with `'operationId name'` for that of one operation. */
  values?: Record<string, unknown>;
  rules?: (PackRule | PackSequence)[];
  /** By location, such as `body.messages[].role` or `query.limit`. `'operationId location'` wins over a location. */
  fields?: Record<string, Field<Api>>;
  credentials?: Credential<Api>[];
  operations?: { [Name in OperationName<Api>]?: OperationFacts<Api> };
  /** The kinds of thing that `operations` make, and how each is removed. */
  kinds?: Record<string, Kind<ConfigOf<Api>>>;
  /** How much of each a run may use on a target that is not disposable. */
  allowances?: Record<string, number>;
  /** How long a model turn may take. */
  turnTimeoutMs?(config: ConfigOf<Api>): number;
  refusals?: Refusals;
  transitions?: Transitions[];
  /** Checks one tenant's credentials and fixtures, before any rule. */
  preflight?(context: PreflightContext<Api>, tenant: number): Promise<void>;
  /** A read that shows whether a token still works, for an API whose preflight has to write. */
  control?(): Call<Api>;
  /** The file that it came from, for errors. The loader sets it. */
  file?: string;
}

/** Describes an API, or adds to a built-in one. `turnwise check --pack FILE` takes it as the file's default export. */
export function definePack<Api = Untyped>(pack: Omit<Pack<NoInfer<Api>>, 'file'>): Pack {
  return pack as Pack;
}

/** What names a pack in errors. */
export const sourceOf = ({ file, name }: Pack): string => file ?? `the pack ${name}`;

export const isSequence = (one: PackRule | PackSequence): one is PackSequence => 'commands' in one;

/** A pack's rules, with those that are commands of its sequences. */
export const rulesIn = ({ rules = [] }: Pack): PackRule[] =>
  rules.flatMap((one) => (isSequence(one) ? Object.values(one.commands) : one));
