import { setTimeout as delay } from 'node:timers/promises';
import type { Operation } from '../contract/contract.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { kindOf } from '../engine/made.ts';
import type { Session } from '../engine/session.ts';
import type { Leftover } from '../report/report.ts';
import { callerOf } from './errands.ts';
import type { Caller, Create, Line } from './journal-format.ts';
import { cluesTo } from './recognise.ts';
import type { Search } from './search.ts';

interface Open {
  create: Create;
  /** Set while the request is in flight. */
  request?: { operation: Operation; call: Call };
  /** The server itself answered with an error, so it most likely made nothing, and will make nothing later. */
  crashed?: boolean;
  /** It was answered with a success. */
  accepted?: boolean;
  /** Why its thing could not be looked for. */
  failure?: string;
}

/** About how many requests it takes to look through the lists. */
const requestsPerSearch = 6;
const maxPossibleListed = 5;
const leftAlone = "It was left: a create that was never answered may have made it, but it could be somebody else's.";
const unrecognised = 'It may exist: its create succeeded, but nothing shows which thing is the new one.';
export const otherTarget = "The URL or the credentials are not the run's.";

/** The requests that may have made something whose id the run does not know: those in flight, and those unanswered. */
export class OpenCreates {
  readonly #session: Session;
  readonly #note: (line: Line) => void;
  readonly #open = new Map<number, Open>();
  readonly #doubts: Leftover[] = [];
  /** By the server's clock: when the run's first thing was made, and how far it is at least ahead of ours. */
  #serverClock: { runAt: number; aheadMs: number } | undefined;
  #count = 0;

  /** `note` writes a line to the journal, and hands it to `apply`. */
  constructor(session: Session, note: (line: Line) => void) {
    this.#session = session;
    this.#note = note;
  }

  apply(line: Line): void {
    if (line.event === 'create') this.#open.set(line.number, { create: line });
    if (line.event === 'crashed') Object.assign(this.#open.get(line.number) ?? {}, { crashed: true });
    if ((line.event === 'settled' || line.event === 'made') && line.number) this.#open.delete(line.number);
  }

  /** The lines that would bring them back. */
  lines(): Line[] {
    return [...this.#open.values()].flatMap(({ create, crashed }): Line[] =>
      crashed ? [create, { event: 'crashed', number: create.number }] : [create],
    );
  }

  /** How many requests it would take to find and remove their things. */
  get pending(): number {
    const { length } = this.#lost().filter(({ create }) => this.#listingOf(create));
    return length && length + requestsPerSearch;
  }

  begin(kind: string, operation: Operation, call: Call): Create {
    const clock = this.#serverClock;
    const times = clock ? { runAt: clock.runAt, sentAt: Math.floor(performance.now() + clock.aheadMs) - 1 } : {};
    const clues = cluesTo(call, this.#listingOf({ kind })?.label, times);
    const [number, caller] = [++this.#count, callerOf(call, this.#session)];
    const create: Create = { event: 'create', number, kind, caller, sentAt: Date.now(), ...clues };
    this.#note(create);
    this.#open.set(number, { create, request: { operation, call } });
    return create;
  }

  /** Gives the create that an exchange was, if it is still open after that answer. */
  end({ operation, call, ok, status, failure, body, own }: Exchange): Create | undefined {
    const open = [...this.#open.values()].find(
      ({ request }) => request?.call === call && request.operation === operation,
    );
    if (!open) return undefined;
    open.request = undefined;
    open.accepted = ok;
    const { number } = open.create;
    if ((status === 500 || (status === 503 && own)) && body !== undefined) this.#note({ event: 'crashed', number });
    // A gateway's timeout says nothing of the server. An API may also refuse in the body of a 200.
    const refused = status >= 300 ? status < 500 && status !== 408 && status !== 499 : !ok && body !== undefined;
    if (!refused && !failure?.unsent) return open.create;
    this.#note({ event: 'settled', number });
    return undefined;
  }

  /** Learns the server's clock from a thing's time of creation, and the time at which the answer with it came. */
  readClock(createdAt: unknown, answeredAt: number): void {
    const time = Date.parse(String(createdAt));
    if (Number.isNaN(time)) return;
    const { runAt = time, aheadMs = Number.NEGATIVE_INFINITY } = this.#serverClock ?? {};
    this.#serverClock = { runAt, aheadMs: Math.max(aheadMs, time - answeredAt) };
  }

  /** Looks for what the unanswered ones made. One stays open only if a later search could lead to a removal. */
  async resolve(search: Search, isSame: (caller: Caller) => boolean): Promise<void> {
    const { api, budget } = this.#session;
    // The server may still be at work on a create, or its lists may not show the thing yet.
    const awaited = this.#lost().filter(({ create, crashed }) => !crashed && this.#listingOf(create));
    const sinceMs = Date.now() - Math.max(0, ...awaited.map(({ create }) => create.sentAt));
    if (sinceMs < budget.limits.readLagMs) await delay(budget.limits.readLagMs - Math.max(0, sinceMs));

    for (const open of this.#lost()) {
      const { create, crashed } = open;
      const { kind, number } = create;
      const { listing, undo } = kindOf(api.footprint, kind);
      const hopeful = this.#lost().flatMap((other) =>
        !other.crashed && isSame(other.create.caller) ? other.create : [],
      );
      const { ours = [], possible = [], whole, failure } = listing ? await search.find(create, hopeful, listing) : {};
      for (const { id, caller } of ours) this.#note({ event: 'made', kind, id, caller, number });
      if (ours.length > 0) continue;
      if (listing && undo) open.failure = failure ?? (isSame(create.caller) ? undefined : otherTarget);
      if (open.failure) continue;

      const unlisted = possible.filter((id) => !this.#doubts.some((doubt) => doubt.kind === kind && doubt.id === id));
      this.#doubts.push(...unlisted.slice(0, maxPossibleListed).map((id) => ({ kind, id, reason: leftAlone })));
      const why = listing ? 'not all of the list could be read.' : 'it cannot be looked up.';
      // Some servers store a thing and then fail to answer, which only the built-in APIs are known not to do.
      if (possible.length === 0 && !whole && (!crashed || api.generic)) this.#doubts.push(unknownThing(create, why));
      else if (possible.length === 0 && open.accepted && api.generic)
        this.#doubts.push({ kind, id: create.mark ?? 'no id', reason: unrecognised });
      this.#note({ event: 'settled', number });
    }
  }

  /** The things that may exist, and that were not removed. */
  leftovers(): Leftover[] {
    const unsought = [...this.#open.values()].flatMap(({ create, failure }) =>
      failure ? [unknownThing(create, `it could not be looked for. ${failure}`)] : [],
    );
    return [...this.#doubts, ...unsought];
  }

  #lost(): Open[] {
    return [...this.#open.values()].filter(({ request, failure }) => !request && !failure);
  }

  #listingOf({ kind }: Pick<Create, 'kind'>) {
    return kindOf(this.#session.api.footprint, kind).listing;
  }
}

/** In place of an id, it has the mark by which a person could find the thing. */
function unknownThing({ kind, mark = 'no id' }: Create, why: string): Leftover {
  return { kind, id: mark, reason: `It may exist: its create failed or was never answered, and ${why}` };
}
