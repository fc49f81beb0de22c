import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { LimitsConfig } from '../config/schema.ts';
import type { TargetConfig } from '../config/target-schema.ts';
import type { Contract, Operation } from '../contract/contract.ts';
import type { Transport } from '../http/transport.ts';
import type { Listeners } from '../listeners/listeners.ts';
import type { Api } from './api.ts';
import { Budget, limitsFor } from './budget.ts';
import { Client } from './client.ts';
import type { Exchange } from './exchange.ts';
import { NEEDS_WRITE } from './halt.ts';
import { Lag } from './lag.ts';
import { Ledger } from './ledger.ts';
import { isSafe } from './reads.ts';
import { Secrets } from './secrets.ts';
import { Tally } from './tally.ts';
import { Tokens } from './tokens.ts';
import type { Aside } from './trail.ts';

export interface SessionOptions {
  api: Api;
  target: TargetConfig;
  limits?: LimitsConfig;
  /** How many random sequences were asked for, which the default limits make room for. */
  runs?: number;
  transport: Transport;
  listeners: Listeners;
  /** The folder for the journal of what the run makes. Default: none is kept. */
  out?: string;
}

/** Whether a value is a mark and nothing more. */
export const isMark = (value: unknown): boolean => typeof value === 'string' && /^turnwise-\w+-\w+$/.test(value);

/** What all the trials of one API's run share. */
export class Session {
  readonly api: Api;
  readonly target: TargetConfig;
  readonly contract: Contract;
  readonly listeners: Listeners;
  readonly budget: Budget;
  readonly ledger: Ledger;
  readonly client: Client;
  readonly secrets: Secrets;
  readonly tokens: Tokens;
  readonly tally = new Tally();
  readonly lag = new Lag();
  /** The operations to judge. Others are sent only to set things up. Default: all. */
  operations: string[] | undefined;
  readonly #shared = new Map<string, Promise<Aside<unknown>>>();
  readonly #spares = new Map<string, Aside<unknown>[]>();
  /** Not drawn from the seed: two runs with one seed must not mistake each other's things. */
  readonly #run = randomBytes(3).toString('hex');
  readonly #readOnlyByLimit: boolean;
  #marks = 0;

  constructor({ api, target, limits, runs, transport, listeners, out }: SessionOptions) {
    this.api = api;
    this.target = target;
    this.contract = api.contract;
    this.listeners = listeners;
    this.#readOnlyByLimit = limits?.readOnly ?? false;
    this.budget = new Budget(
      limitsFor(api, limits, target.disposable, runs),
      (!target.disposable && api.allowances) || {},
    );
    this.ledger = new Ledger(this, out);
    this.client = new Client(this, transport);
    this.secrets = new Secrets(api.name, target, api.generic || api.version !== undefined);
    this.tokens = new Tokens(this, transport);
    setMaxListeners(0, this.budget.signal);
  }

  judges(operation: string): boolean {
    return !this.operations || this.operations.includes(operation);
  }

  /** Whether an operation is in this version of the API, and is not left out. */
  offers(id: string): boolean {
    const operation = this.contract.operations.get(id);
    return operation !== undefined && !this.api.excluded?.(operation) && !this.api.version?.lost(id);
  }

  /** Why the run's settings rule an operation out, if they do. */
  barred(operation: Operation): string | undefined {
    const { api, budget } = this;
    if (api.excluded?.(operation)) return '--include or --exclude leaves it out.';
    const lost = api.version?.lost(operation.id);
    if (lost) return lost;
    if (!budget.limits.readOnly || isSafe(operation)) return undefined;
    return api.generic && !this.#readOnlyByLimit ? NEEDS_WRITE : 'The run is read-only. Unset limits.readOnly.';
  }

  /** How an answer reads in a message: its status, and whatever else the API tells refusals apart by. */
  describe(exchange: Exchange): string {
    return this.api.describeRefusal?.(exchange) ?? String(exchange.status);
  }

  /** Marks have one length, so that none is the start of another. */
  mark(): string {
    return `turnwise-${this.#run}-${(this.#marks++).toString(36).padStart(3, '0')}`;
  }

  stock(kind: string, made: Aside<unknown>): void {
    this.ledger.handOver(made.exchanges);
    this.#spares.set(kind, [...(this.#spares.get(kind) ?? []), made]);
  }

  unstock(kind: string, owner: object): Aside<unknown> | undefined {
    const made = this.#spares.get(kind)?.shift();
    if (made) this.ledger.handOver(made.exchanges, owner);
    return made;
  }

  async share<T>(key: string, make: () => Promise<Aside<T>>): Promise<Aside<T>> {
    const known = this.#shared.get(key) as Promise<Aside<T>> | undefined;
    // If its maker failed, the next trial tries by itself, and so has the failure in its own steps.
    if (known) return known.catch(() => this.share(key, make));
    const making = make().then(
      (made) => {
        this.ledger.handOver(made.exchanges);
        return made;
      },
      (error: unknown) => {
        this.#shared.delete(key);
        throw error;
      },
    );
    this.#shared.set(key, making);
    return making;
  }
}
