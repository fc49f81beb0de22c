import { callerOf, Errands, type Outcome } from '../cleanup/errands.ts';
import { Journal } from '../cleanup/journal.ts';
import type { Caller, Create, Line } from '../cleanup/journal-format.ts';
import { OpenCreates, otherTarget } from '../cleanup/open-creates.ts';
import { headerFor } from '../cleanup/run-identity.ts';
import { Search } from '../cleanup/search.ts';
import type { Operation } from '../contract/contract.ts';
import type { Leftover } from '../report/report.ts';
import type { Client } from './client.ts';
import type { Call, Exchange, Made } from './exchange.ts';
import { type Errand, kindOf, usableId } from './made.ts';
import type { Session } from './session.ts';

interface Entry extends Made {
  caller: Caller;
  undo?: Errand;
  /** The trial that cleans it up. Without one, it lasts until the run ends. */
  owner?: object;
  /** A valid request made it. */
  sound: boolean;
  /** Why its `undo` failed. */
  failure?: string;
  /** Its `undo` has had every try that this run will give it. */
  givenUp?: boolean;
}

/** How many things that were not found, perhaps by a replica that lags, get a second `undo` when the run ends. */
const maxSecondLooks = 25;

const keyOf = ({ kind, id }: Made): string => JSON.stringify([kind, id]);

function requestKey({ operation, path = {} }: Errand): string {
  const ids = Object.entries(path).map(([name, value]) => [name, usableId(value)]);
  return JSON.stringify([operation, ids.sort()]);
}

/** Everything that the run has made on the target, so that it can be removed or listed. */
export class Ledger {
  /** How many things clean-up has undone, by kind. */
  readonly undone: Record<string, number> = {};
  readonly #session: Session;
  readonly #errands: Errands;
  readonly #creates: OpenCreates;
  readonly #journal: Journal | undefined;
  readonly #entries = new Map<string, Entry>();
  /** The entries that have yet to be undone, oldest first, by the request that does it. */
  readonly #toUndo = new Map<string, Entry>();
  readonly #sideEffects = new Map<string, number>();
  #secondLooks = 0;
  /** The tenants that may not be those which made the things. What such a one cannot find may still exist. */
  #changedTenants = new Set<number>();

  /** With `out`, it keeps a journal in that folder. */
  constructor(session: Session, out?: string) {
    this.#session = session;
    this.#errands = new Errands(session);
    this.#creates = new OpenCreates(session, (line) => this.#note(line));
    this.#journal = out === undefined ? undefined : new Journal(out, headerFor(session.api.name, session.target));
  }

  /** Takes over what an earlier run's journal holds. */
  restore(lines: Line[], changedTenants: number[]): void {
    for (const line of lines) this.#apply(line);
    this.#changedTenants = new Set(changedTenants);
  }

  /**
   * Comes before each request. `record` follows it with the same `call`, whether or not an answer came.
   * If the journal cannot be written, it stops the run, so that nothing is made that `clean` would not know of.
   */
  intend(operation: Operation, call: Call, _owner?: object): void {
    const { api, budget } = this.#session;
    const kind = api.footprint.creates(operation, call);
    if (!kind) return;
    const { number } = this.#creates.begin(kind, operation, call);
    if (!this.#journal?.failure) return;
    this.#apply({ event: 'settled', number });
    budget.stop(`${this.#journal.failure} Make room there, or give another --out.`, true);
    budget.assertRunning();
  }

  /** Notes what an exchange made or removed. Returns what it made. */
  record(exchange: Exchange, owner: object): Made[] {
    const { api, target } = this.#session;
    const { operation, call, ok, endedAt } = exchange;
    const create = this.#creates.end(exchange);
    if (!ok) return [];
    const undone = this.#toUndo.get(requestKey({ operation: operation.id, path: call.path }));
    if (undone) this.#markUndone(undone);
    for (const kind of api.footprint.sideEffects?.(exchange) ?? []) this.#note({ event: 'side-effect', kind });

    return api.footprint.made(exchange, target).flatMap(({ kind, id: given, tenant, createdAt }) => {
      const id = usableId(given);
      if (id === undefined) return [];
      this.#creates.readClock(createdAt, endedAt);
      const caller = tenant === undefined ? callerOf(call, this.#session) : { tenant };
      this.#enter({ kind, id, caller, owner, sound: !call.invalid }, create?.kind === kind ? create : undefined);
      return [{ kind, id }];
    });
  }

  /** How many requests clean-up would take. */
  get pending(): number {
    return [...this.#toUndo.values()].filter(({ givenUp }) => !givenUp).length + this.#creates.pending;
  }

  /** Whether a valid request of the run made the thing with this id: of one kind, or else of any. */
  isOurs(id: string | number, kind?: string): boolean {
    const kinds = kind ? [kind] : Object.keys(this.#session.api.footprint.kinds);
    return kinds.some((one) => this.#entries.get(keyOf({ kind: one, id: String(id) }))?.sound);
  }

  /** Whether any request of the run made the thing with this id, even one that should have been refused. */
  has(id: string): boolean {
    return Object.keys(this.#session.api.footprint.kinds).some((kind) => this.#entries.has(keyOf({ kind, id })));
  }

  /** Makes what some exchanges made another trial's to clean up, or without one the run's. */
  handOver(exchanges: Exchange[], owner?: object): void {
    for (const thing of exchanges.flatMap(({ made }) => made)) {
      const entry = this.#entries.get(keyOf(thing));
      if (entry) entry.owner = owner;
    }
  }

  /**
   * Removes what `owner` made, the newest first. Without an owner it ends the run: it looks for what unanswered
   * creates made, removes all that is left, and deletes the journal unless `clean` could do more.
   */
  async cleanUp(client: Pick<Client, 'undo'>, owner?: object): Promise<void> {
    const send = (errand: Errand, caller: Caller) => this.#errands.run(client, errand, caller);
    const undoAll = async (): Promise<void> => {
      for (const entry of [...this.#toUndo.values()].reverse()) {
        if (!entry.undo || entry.givenUp || (owner && entry.owner !== owner)) continue;
        this.#afterUndo(entry, await send(entry.undo, entry.caller), !owner);
      }
    };
    await undoAll();
    if (owner) return this.#errands.hopeAgain();

    const search = new Search(this.#session.target, send, (thing) => this.#entries.has(keyOf(thing)));
    await this.#creates.resolve(search, ({ tenant }) => !this.#changedTenants.has(tenant));
    await undoAll();
    if (this.unfinished().length > 0) this.#journal?.write({ event: 'end' });
    else this.#journal?.remove();
  }

  /** What a later clean-up could still remove or find, as the lines of a journal. */
  unfinished(): Line[] {
    const open = this.#creates.lines();
    // A search has to know all that the run made, or it would take those things for somebody else's.
    const things = [...(open.length > 0 ? this.#entries : this.#toUndo).values()].flatMap((entry): Line[] => {
      const { kind, id, caller } = entry;
      const made: Line = { event: 'made', kind, id, caller };
      return this.#isUndone(entry) ? [made, { event: 'undone', kind, id }] : [made];
    });
    return [...things, ...open];
  }

  leftovers(): Leftover[] {
    const known = [...this.#entries.values()].flatMap(({ kind, id, failure }) => {
      const reason = failure ?? kindOf(this.#session.api.footprint, kind).stays;
      return reason ? [{ kind, id, reason }] : [];
    });
    return [...known, ...this.#creates.leftovers()];
  }

  /** What the run's requests left besides, which no operation removes, counted by kind. */
  sideEffects(): Record<string, number> {
    return Object.fromEntries(this.#sideEffects);
  }

  /** Every change goes through a line, so that a journal which is read back gives the same ledger. */
  #note(line: Line): void {
    this.#journal?.write(line);
    this.#apply(line);
  }

  #apply(line: Line): void {
    this.#creates.apply(line);
    if (line.event === 'side-effect') this.#sideEffects.set(line.kind, 1 + (this.#sideEffects.get(line.kind) ?? 0));
    if (line.event !== 'made' && line.event !== 'undone') return;
    const { kind, id } = line;
    const undo = kindOf(this.#session.api.footprint, kind).undo?.(id);
    if (line.event === 'made') {
      const entry = { kind, id, undo, caller: line.caller, sound: true };
      this.#entries.set(keyOf(entry), entry);
      if (undo) this.#toUndo.set(requestKey(undo), entry);
    } else if (undo) this.#toUndo.delete(requestKey(undo));
  }

  #enter({ owner, sound, ...thing }: Entry, create?: Create): void {
    const known = this.#entries.get(keyOf(thing));
    // A database may give the number of a deleted row to the next one.
    if (!known || this.#isUndone(known)) {
      this.#note({ event: 'made', ...thing, number: create?.number });
      Object.assign(this.#entries.get(keyOf(thing)) ?? {}, { owner, sound });
    } else if (create) this.#note({ event: 'settled', number: create.number });
  }

  #isUndone({ undo }: Entry): boolean {
    return undo !== undefined && !this.#toUndo.has(requestKey(undo));
  }

  #markUndone(entry: Entry): void {
    entry.failure = undefined;
    this.#note({ event: 'undone', kind: entry.kind, id: entry.id });
  }

  #afterUndo(entry: Entry, { status, failure }: Outcome, last: boolean): void {
    const { kind, id, caller } = entry;
    if (!failure) {
      this.undone[kind] = 1 + (this.undone[kind] ?? 0);
      // A new credential that can remove one of the run's things is of the run's tenant.
      this.#changedTenants.delete(caller.tenant);
      this.#markUndone(entry);
    } else if (status !== 404 && status !== 410) {
      entry.failure = failure;
      entry.givenUp = last || !([0, 401, 408, 429].includes(status) || status >= 502);
    } else if (this.#changedTenants.has(caller.tenant)) {
      entry.givenUp = entry.failure !== undefined;
      entry.failure = `It was not found. ${otherTarget}`;
    } else if (last || /^\d+$/.test(id) || this.#secondLooks++ >= maxSecondLooks) {
      // A number is not tried twice, since it may name somebody else's thing by then.
      this.#markUndone(entry);
    }
  }
}
