import type { Arbitrary } from 'fast-check';
import type { ModelListener } from '../listeners/model.ts';
import type { Receiver } from '../listeners/receiver.ts';
import type {
  AnswerOf,
  Call,
  ConfigOf,
  OperationName,
  PendingCall,
  RuleApi,
  RuleRequest,
  RuleResponse,
  ThingPath,
  Untyped,
} from './call-types.ts';
import type { Details, Note, RuleRef } from './findings.ts';
import type { Expect } from './matchers.ts';

/** What one tenant can do. */
export interface Tenant<Api = Untyped> {
  /** One method for each operation. */
  api: RuleApi<Api>;
  /** The same by an operation's name, and with any request. */
  send<Name extends OperationName<Api>>(operation: Name, request?: RuleRequest): PendingCall<AnswerOf<Api, Name>>;
  /** Makes a new thing, and its parents unless `parent` is given. It gives the thing's path parameters. */
  make(resource: string, fields?: Record<string, unknown>, parent?: ThingPath<Api>): Promise<ThingPath<Api>>;
}

/** How a check comes to its verdict. */
export interface Verdicts {
  expect: Expect;
  /** A soft expectation that no matcher can state. Gives `holds`. */
  verify(holds: boolean, ...notes: Note[]): boolean;
  /** A response field that the check cannot go on without. Its absence is a warning, and ends the check. */
  present<T>(value: T, field: string): NonNullable<T>;
  /** How often this case has broken a rule so far, or any. */
  failures(rule?: RuleRef): number;
  /** Ends the case with no verdict, because the promise does not apply to it. */
  skip(reason: string): never;
  /** Ends the case after a soft failure, or one of `operation` that another check reports, where more would only echo it. */
  stop(operation?: string): never;
  /** Notes rules that the case leaves out, because after its last failure they would only echo it. */
  passOver(...rules: RuleRef[]): void;
  /** Ends a case that has proved nothing. It is tried again, unless another check has judged `unlessCheckedOn`. */
  retry(reason: string, remedy?: string, unlessCheckedOn?: string): never;
  /** Ends a case that was meant to run and cannot. The run then does not pass. */
  undecided(reason: string, remedy: string): never;
}

type TenantOf<Api> = ConfigOf<Api> extends { tenants: (infer One)[] } ? (unknown extends One ? Untyped : One) : Untyped;

export interface Listeners {
  webhook: Receiver;
  tool: Receiver;
  model: ModelListener;
}

/** What the config says. Where a method finds no setting, the check is skipped and the report names the setting. */
export interface Settings<Api = Untyped> {
  /** The API's entry. */
  config: ConfigOf<Api>;
  limits: { readOnly: boolean; seconds: number };
  /** The listeners that run. */
  listeners: Partial<Listeners>;
  listener<Kind extends keyof Listeners>(kind: Kind): Listeners[Kind];
  /** A tenant's entry. */
  tenant(index?: number): TenantOf<Api>;
  fixture<Field extends keyof TenantOf<Api> & string>(field: Field, tenant?: number): NonNullable<TenantOf<Api>[Field]>;
  /** Any other setting, with its path under the API's entry. `false` counts as none. */
  need<T>(value: T, path: string): NonNullable<T>;
}

/** What a part gave. Its requests are steps of a later finding only after `show`. */
export interface Aside<T> {
  value: T;
  show(): void;
}

/** How a longer check is divided, so that each finding has few steps. */
export interface Steps<Api = Untyped> {
  /**
   * A part that stands by itself. If it ends early the check goes on, its requests are no steps of other parts'
   * findings, and its own failure is repeated without the other parts. `rules` are those that it checks.
   */
  part(label: string, run: () => unknown, rules?: RuleRef[]): Promise<void>;
  /** Runs something whose early end does not end the check, and gives whether it came to its end. */
  attempt(run: () => unknown, rules?: RuleRef[]): Promise<boolean>;
  /** Runs something whose requests later findings need not show. */
  aside<T>(run: () => Promise<T>): Promise<Aside<T>>;
  /** Marks one of the pack's transitions as taken by `run`. It fails if any rule is broken meanwhile. */
  through<T>(
    transition: [subject: string, from: string, operation: string, to?: string],
    run: () => Promise<T>,
  ): Promise<T>;
  /** Marks the requests of `run` as having been in flight together. */
  together<T>(run: () => Promise<T>): Promise<T>;
  /**
   * Sends writes at once to a fresh thing, and holds the result to `outcome`. If that fails, the same writes go one by
   * one to another: a fault that shows there too is not about concurrency. Unless `mayRefuse`, a refusal is a warning.
   */
  race<Thing>(race: {
    prepare(): Promise<[Thing, Call<Api>[]]>;
    outcome(
      thing: Thing,
      answers: RuleResponse[],
    ): Promise<Omit<Details, 'rule'> & { holds: boolean; message: string }>;
    mayRefuse?: boolean;
  }): Promise<void>;
  /** Waits, within the run's time limit. */
  sleep(ms: number): Promise<void>;
}

/** What all checks of one run share. */
export interface Run {
  /** Makes something once for the whole run, where things are scarce or cannot be removed. */
  once<T>(key: string, make: () => Promise<T>): Promise<T>;
  /** The path of a thing of the first tenant's that a law has made and left as it was, if one is to be had. */
  spare(resource: string): Promise<Record<string, string> | undefined>;
  /** A value that is the same under the same seed. Unlike one of `given`, it is not shrunk. */
  draw<T>(arbitrary: Arbitrary<T>): T;
  /** Whether the run made the thing with this id. */
  made(id: string): boolean;
  /** Gives up what is left of an allowance. */
  forfeit(allowance: string): void;
  /** Has reports hide `derived`, which was made from a secret of the config, under that secret's name and `label`. */
  secret(original: string, label: string, derived: string): string;
  /** A token that passes every check but the last: one character is altered, or a JWT has no signature. */
  forge(token: string, how?: 'altered' | 'unsigned'): string;
  /** How a value breaks a named schema of the document, or else the request body of the operation of that name. */
  schemaErrors(name: string, value: unknown): { path: string[]; message: string }[];
}

/** What a rule's `check` works with. */
export interface RuleContext<Api = Untyped> extends Tenant<Api>, Verdicts, Settings<Api>, Steps<Api> {
  /** The second tenant. A rule that uses it is skipped if there is none. */
  other: Tenant<Api>;
  /** A text that no other call gives, in this run or another. */
  unique(): string;
  run: Run;
}
