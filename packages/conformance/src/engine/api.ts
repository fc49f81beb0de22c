import type { TargetConfig } from '../config/target-schema.ts';
import type { Contract, Operation } from '../contract/contract.ts';
import type { Call, Exchange } from './exchange.ts';
import type { Footprint } from './made.ts';
import type { Rule, Transition } from './rule.ts';
import type { Scenario } from './scenario.ts';
import type { Trial } from './trial.ts';
import type { Version } from './version.ts';

/** The things that one tenant has made for the variants of a request. Each is made when it is first asked for. */
export interface Things {
  tenant: number;
  once<T>(key: string, make: () => Promise<T>): Promise<T>;
}

/** An id's meaning, for the requests that send an unknown one or another tenant's. */
export interface Reference {
  /** What the id names, such as `conversation`. */
  kind: string;
  /** The statuses promised for each case. Default: any refusal that the operation documents. */
  unknownStatus?: number[];
  foreignStatus?: number[];
  /** For an id that may be ignored or match nothing: whether this success gave nothing away. */
  harmless?: (exchange: Exchange, id: string) => boolean;
}

/** What the schema does not say about a request field. */
export interface FieldHint {
  /** The ordinary valid value. Default: one made from the schema. */
  value?: (t: Trial, things: Things) => unknown;
  /** The field is an id. Only `value` is then sent as valid. */
  refers?: Reference;
  /** Only `value` is valid or safe to send. With no `value`, the field is only ever sent invalid. */
  fixed?: boolean;
  /** Send it whenever its parent is sent, although the schema does not require it. */
  always?: boolean;
  /** Other fields to set when this one is tried with a value, by location. `undefined` leaves one out. */
  with?: (value: unknown) => Record<string, unknown>;
  /** Labels of values that the prose leaves open: they are sent, and accepting or refusing them both pass. */
  open?: string[];
  /** Labels of values that are not sent, because the prose rules them out or they are unsafe. */
  omit?: string[];
  /** By label: values to send in place of the usual ones, where those would be unsafe. */
  instead?: Record<string, unknown>;
}

/** Another way to identify the caller, tried on every operation that it applies to. */
export interface Credential {
  label: string;
  rule: Rule;
  /** `accepted`, or the statuses with which it must be refused. An empty list allows any refusal. */
  outcome: 'accepted' | number[];
  appliesTo?: (operation: Operation) => boolean;
  /** What to change in an ordinary request of the first tenant. A `body` is merged into the ordinary one. */
  call: (t: Trial, operation: Operation) => Call;
}

/** All that the engine needs to know about one API. docs/architecture.md shows how the parts are used. */
export interface Api {
  name: string;
  contract: Contract;
  /** No pack of ours knows its vendor, so its credentials follow the document's security schemes. */
  generic?: boolean;
  /** Default limits that follow from its size. Optional sequences stop at `aim` requests, unless a limit is given. */
  budget?: { aim: number; requests: number; seconds: number };
  /** Why no request to an operation is sent, or what it lacked to succeed. The report gives it if none did. */
  lacked?(operation: Operation): string | undefined;
  /** Whether the server has refused a create for want of an id that only the user can give. */
  needsValues?(): boolean;
  /** Whether only GET and HEAD may be sent. */
  readOnly?: boolean;
  /** Whether an operation must never be sent, not even to set up or clean up. */
  excluded?(operation: Operation): boolean;
  /** Set where a built-in API is judged by another version of its document. */
  version?: Version;
  scenarios: Scenario[];
  transitions: Transition[];

  /** The config field with the bearer token for an operation. */
  tokenField(operation: Operation): string;
  /** Headers besides `Authorization` that identify a tenant. */
  tenantHeaders?(tenant: object): Record<string, string>;
  /** Checks one tenant's credentials and fixtures, with `verifyCredential` and `misconfigured`. */
  preflight(t: Trial, tenant: number): Promise<void>;

  /** Whether an operation changes nothing, as a list under `POST …/filter` does. Default: it is a GET or a HEAD. */
  reads?(operation: Operation): boolean;
  /** Whether an answer is a success. Default: its status is 2xx. */
  succeeded?(status: number, body: unknown): boolean;
  /** How a refusal reads, where its status does not tell. */
  describeRefusal?(exchange: Exchange): string | undefined;
  /** A read that shows whether a token still works, for an API whose preflight has to write. */
  control?(): [string, Call];
  /** Promises that hold for every answer, beyond the contract's schemas. `check` sees each one that could be read. */
  everyAnswer?: { rules: Rule[]; check(t: Trial, exchange: Exchange): void };
  /** The statuses for a request that breaks the schema, and for bad credentials. An empty list allows any refusal. */
  refusals: { invalid: number[]; credentials: number[] };
  /** Statuses that the vendor's prose documents for every operation, beyond its responses. */
  proseStatuses?: number[];
  /** The vendor calls server errors transient, so only one that repeats is a finding. */
  transientErrors?: boolean;
  /** Operations that list things which others made too. Only the run's own items are held to the schema. */
  sharedLists?: string[];

  footprint: Footprint;
  /** What a request uses up if it is accepted: `modelTurns`, keys of `allowances`, or both. */
  spends?(operation: Operation, call: Call): string | string[] | undefined;
  /** How much of each a run may use on a target that is not disposable. */
  allowances?: Record<string, number>;
  /** How long a model turn may take, if the vendor says. */
  turnTimeoutMs?(target: TargetConfig): number;
  /** A stated rate limit per token. On a target that is not disposable, the run stays below it. */
  quota?(operation: Operation, target: TargetConfig): { limit: number; windowMs: number } | undefined;
  /** A tenant's other tokens, which take over while a rate limit holds its usual one back. */
  spareTokens?(operation: Operation, tenant: object): string[];
  /** Why the target's successes of an operation cost too much to send each variant of its request. Those that may succeed are left out. */
  tooCostly?(operation: Operation, target: TargetConfig): string | undefined;
  /** Why a request must not be sent, such as a phone number that could be dialled. The last check before the wire. */
  unsafe?(operation: Operation, call: Call, target: TargetConfig, listenerUrls: string[]): string | undefined;

  /** Whether `fields` says all that an operation's schemas do not, so that each variant of its request has a verdict. */
  describes?(operation: Operation): boolean;
  /** By location, such as `body.messages[].role` or `query.limit`. `'<operation> <location>'` wins over a location. */
  fields: Record<string, FieldHint>;
  credentials: Credential[];
  /** Operations that need a state which passes by itself. Only the API's own scenarios send their valid requests. */
  fleeting?: string[];
  /** Operations after whose success a scope's things are no longer fit for use. */
  consumes?: string[];
  /** Reads, in one request if it can, what an operation could change in a scope. `undefined` if there is nothing. */
  observe?(t: Trial, things: Things, operation: Operation): Promise<unknown>;
}
