import {
  type Collection,
  createEndpoint,
  createMemoryStore,
  createRuntime,
  type Endpoint,
  type Log,
  type OutboundRequest,
  type Runtime,
  releaseJobs,
  type Services,
  type Store,
  seededIds,
  type Writer,
} from '@turnwise/domain';
import type { Varied } from '../vary/varied.ts';
import type { LoggedCall } from './call-log.ts';
import type { PlannedFault } from './fault.ts';
import type { StreamGate } from './held-stream.ts';
import type { Settings } from './options.ts';
import { Plans } from './plans.ts';
import { ScriptedAgent } from './scripted-agent.ts';
import type { Saved } from './snapshot.ts';
import type { StateStorage } from './state-storage.ts';
import { Timers } from './timers.ts';
import type { MockWorld } from './world.ts';

const WAS_RESET = new Error('The mock was reset.');
const CLAIMS: Collection<{ id: string }>[] = [{ name: 'leases' }, { name: 'elva/holds' }];
// Background work can write thousands of times, and each save is of the whole state.
const PERSIST_WITHIN_MS = 100;
const SETTLE_TICKS = 2000;

export interface SessionStart {
  world: MockWorld;
  varied: Varied;
  /** The state to go on from, in place of the world's. */
  origin: Promise<Saved> | undefined;
  storage: StateStorage | undefined;
}

/** All that one API's mock holds between two resets. Work left over from an earlier session cannot reach it. */
export class Session {
  readonly calls: LoggedCall[] = [];
  /** What the server would have sent out. */
  readonly sent: OutboundRequest[] = [];
  readonly faults = new Plans<PlannedFault>();
  readonly gates = new Plans<StreamGate>();
  /** One for each request or stream that is under way. */
  readonly connections = new Set<AbortController>();
  readonly agent: ScriptedAgent;
  readonly services: Services;
  readonly endpoint: Endpoint;
  /** Everything that touches the store waits for this, and so keeps the order in which it was asked for. */
  readonly ready: Promise<void>;
  readonly #store = createMemoryStore();
  readonly #ids = seededIds(Math.random() * 2 ** 32);
  readonly #timers: Timers;
  readonly #runtime: Runtime;
  readonly #world: MockWorld;
  readonly #storage: StateStorage | undefined;
  /** Set while the storage lacks a change. */
  #cancelPersisting: (() => void) | undefined;
  #isClosed = false;

  constructor({ world, varied, origin, storage }: SessionStart, { seed, now, timeScale }: Settings) {
    const { api } = varied;
    this.#world = world;
    this.#storage = storage;
    const store = storage ? this.#persistentStore() : this.#store;
    const ids = varied.ids(this.#ids);
    const clock = new Timers(now);
    const agent = new ScriptedAgent({ clock, ids });
    const send = async (request: OutboundRequest) => {
      this.sent.push(request);
      return { status: 200, body: '{"ok":true}' };
    };
    const standInFor = agent.standInFor.bind(agent);
    const model = varied.model(agent);
    const ports = { store, ids, clock, timeScale, standInFor, model, keys: world.keys, outbound: { send } };
    this.#timers = clock;
    this.#runtime = createRuntime({ ...ports, log: this.#log(api.name) }, api.queues ?? []);
    this.agent = agent;
    this.services = this.#runtime.services;
    this.endpoint = createEndpoint(api, api, this.services);
    if (seed !== undefined) this.#ids.state = seed | 0;
    this.ready = origin ? this.#resume(origin, seed) : world.data.then(this.#store.restore);
  }

  /** Changes the store in one transaction. */
  async write<R>(change: (db: Writer, services: Services) => Promise<R>): Promise<R> {
    await this.ready;
    const result = await this.services.store.write('arrange', (db) => change(db, this.services));
    await this.persist();
    return result;
  }

  async save(): Promise<Saved> {
    await this.ready;
    const world = this.#world.fingerprint;
    return this.#store.read(async () => ({ data: this.#store.snapshot(), idState: this.#ids.state, world }));
  }

  /** Brings the storage up to date. Nothing is acknowledged before this, so a reload right after it loses nothing. */
  async persist(): Promise<void> {
    if (!this.#cancelPersisting) return;
    this.#cancelPersisting();
    this.#cancelPersisting = undefined;
    const saved = await this.save();
    if (!this.#isClosed) this.#storage?.save(saved);
  }

  /**
   * Gives background work that waits for no timer the time to end, as the way over a network would. Otherwise it would
   * race the next request by the count of promises in MSW and the client. A timer cannot be used: it may be faked.
   */
  async settle(): Promise<void> {
    await this.ready;
    let isIdle = false;
    void this.#runtime.idle().then(() => {
      isIdle = true;
    });
    for (let tick = 0; tick < SETTLE_TICKS && !isIdle; tick++) await undefined;
  }

  async idle(): Promise<void> {
    await this.ready;
    await this.#store.read(async () => {});
    await this.#runtime.idle();
    await this.persist();
  }

  close(): void {
    this.#isClosed = true;
    for (const connection of this.connections) connection.abort(WAS_RESET);
    for (const gate of this.gates.waiting()) gate.close();
    void this.#runtime.stop();
    this.#timers.close();
  }

  #persistentStore(): Store {
    const changed = () => {
      this.#cancelPersisting ??= this.#timers.after(PERSIST_WITHIN_MS, () => void this.persist());
    };
    const write: Store['write'] = (lock, work) =>
      this.#store.write(lock, (db) => {
        db.afterCommit(changed);
        return work(db);
      });
    return { ...this.#store, write };
  }

  async #resume(origin: Promise<Saved>, seed: number | undefined): Promise<void> {
    const { data, idState, world } = await origin;
    this.#store.restore(data);
    if (seed !== undefined) this.#ids.state = idState;
    await this.#store.write('resume', async (db) => {
      // This mock's credentials must work, whichever world the state comes from.
      if (world !== this.#world.fingerprint) await this.#world.seed(db);
      // A request that was under way is gone and must not hold up the next, and background work goes on at once.
      for (const claims of CLAIMS) for (const { id } of await db.all(claims)) await db.delete(claims, id);
      await releaseJobs(db, this.#timers.now());
    });
    this.#runtime.wake();
  }

  /** Warnings are about failures that a test asked for. Errors are mistakes, such as an override that throws. */
  #log(api: string): Log {
    return {
      warn() {},
      error: ({ err, operation = 'background work' }) => {
        if (!this.#isClosed) console.error(`[turnwise] The ${api} mock failed in ${operation}.`, err);
      },
    };
  }
}
