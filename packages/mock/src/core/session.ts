import {
  type AnyApi,
  type Collection,
  createEndpoint,
  createMemoryStore,
  createRuntime,
  type Endpoint,
  type Log,
  type OutboundRequest,
  type Runtime,
  type Services,
  seededIds,
  type Writer,
} from '@turnwise/domain';
import type { LoggedCall } from './call-log.ts';
import { demoWorldOf } from './demo-world.ts';
import type { PlannedFault } from './fault.ts';
import type { StreamGate } from './held-stream.ts';
import type { Settings } from './options.ts';
import { Plans } from './plans.ts';
import { ScriptedAgent } from './scripted-agent.ts';
import type { Saved } from './snapshot.ts';
import { Timers } from './timers.ts';

const WAS_RESET = new Error('The mock was reset.');
const leases: Collection<{ id: string }> = { name: 'leases' };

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
  #isClosed = false;

  constructor(api: AnyApi, { seed, now, timeScale }: Settings, origin?: Promise<Saved>) {
    const world = demoWorldOf(api);
    const [store, ids] = [this.#store, this.#ids];
    const clock = new Timers(now);
    const agent = new ScriptedAgent({ clock, ids });
    const send = async (request: OutboundRequest) => {
      this.sent.push(request);
      return { status: 200, body: '{"ok":true}' };
    };
    const standInFor = agent.standInFor.bind(agent);
    const ports = { store, ids, clock, timeScale, standInFor, model: agent, keys: world.keys, outbound: { send } };
    this.#timers = clock;
    this.#runtime = createRuntime({ ...ports, log: this.#log(api.name) }, api.queues ?? []);
    this.agent = agent;
    this.services = this.#runtime.services;
    this.endpoint = createEndpoint(api, api, this.services);
    if (seed !== undefined) ids.state = seed | 0;
    this.ready = origin ? this.#resume(origin, seed) : world.data.then(store.restore);
  }

  /** Changes the store in one transaction. */
  async write<R>(change: (db: Writer, services: Services) => Promise<R>): Promise<R> {
    await this.ready;
    return this.#store.write('arrange', (db) => change(db, this.services));
  }

  save(): Promise<Saved> {
    return this.write(async () => ({ data: this.#store.snapshot(), idState: this.#ids.state }));
  }

  async idle(): Promise<void> {
    await this.write(async () => {});
    await this.#runtime.idle();
  }

  close(): void {
    this.#isClosed = true;
    for (const connection of this.connections) connection.abort(WAS_RESET);
    for (const gate of this.gates.waiting()) gate.close();
    void this.#runtime.stop();
    this.#timers.close();
  }

  async #resume(origin: Promise<Saved>, seed: number | undefined): Promise<void> {
    const { data, idState } = await origin;
    this.#store.restore(data);
    if (seed !== undefined && idState !== undefined) this.#ids.state = idState;
    // A turn that was under way at the snapshot is gone, and must not hold up the next.
    await this.#store.write('leases', async (db) => {
      for (const { id } of await db.all(leases)) await db.delete(leases, id);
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
