import type { TargetConfig } from '../config/target-schema.ts';
import { valueAt } from '../contract/json.ts';
import type { Made } from '../engine/exchange.ts';
import { type Errand, type Listing, usableId } from '../engine/made.ts';
import type { Outcome } from './errands.ts';
import type { Caller, Create } from './journal-format.ts';
import { recognise, type Stranger } from './recognise.ts';

/** Of a long list, this many pages are read from each end. New rows are at one of the two. */
const pagesPerEnd = 10;

export interface Found {
  /** What the create made, each with the caller whose list shows it. */
  ours: { id: string; caller: Caller }[];
  /** The ids of rows that it may have made, and that are not safe to remove. */
  possible: string[];
  /** Whether the lists were read to their ends, so that nothing else can be its. */
  whole: boolean;
  /** Why a list could not be read. */
  failure?: string;
}

interface Rows {
  rows: Stranger[];
  whole: boolean;
  failure?: string;
}

/** Looks through the target's lists for what unanswered creates made. Each list is read once. */
export class Search {
  readonly #target: TargetConfig;
  readonly #send: (errand: Errand, caller: Caller) => Promise<Outcome>;
  readonly #isKnown: (thing: Made) => boolean;
  readonly #lists = new Map<string, Rows>();

  constructor(
    target: TargetConfig,
    send: (errand: Errand, caller: Caller) => Promise<Outcome>,
    isKnown: (thing: Made) => boolean,
  ) {
    this.#target = target;
    this.#send = send;
    this.#isKnown = isKnown;
  }

  /** `hopeful` are all the open creates that most likely made something. */
  async find(create: Create, hopeful: Create[], listing: Listing): Promise<Found> {
    // A faulty server may put a thing into another tenant. Only a mark is proof enough to take it from there.
    const others = [...this.#target.tenants.keys()].filter((tenant) => tenant !== create.caller.tenant);
    const callers = [create.caller, ...(create.unmarked ? [] : others.map((tenant) => ({ tenant })))];
    const found: Found = { ours: [], possible: [], whole: true };
    for (const caller of callers) {
      const { rows, whole, failure } = await this.#rowsOf(listing, caller);
      const strangers = rows.filter(({ id }) => !this.#isKnown({ kind: create.kind, id }));
      const { ours, likely, possible } = recognise(create, strangers, hopeful);
      if (likely) (!failure && (await this.#isEmpty(listing, likely, caller)) ? ours : possible).push(likely);
      found.ours = ours.map(({ id, tenant }) => ({ id, caller: tenant === undefined ? caller : { tenant } }));
      found.possible = [...new Set([...found.possible, ...possible.map(({ id }) => id)])];
      if (ours.length > 0) return { ...found, failure: undefined };
      if (caller === create.caller) Object.assign(found, { whole, failure });
    }
    return found;
  }

  async #isEmpty({ contents, rows }: Listing, { id }: Stranger, caller: Caller): Promise<boolean> {
    if (!contents) return true;
    const held = rows((await this.#send(contents(id), caller)).body);
    return Array.isArray(held) && held.length === 0;
  }

  async #rowsOf(listing: Listing, caller: Caller): Promise<Rows> {
    const key = `${listing.operation} ${caller.tenant} ${caller.credential}`;
    const rows = this.#lists.get(key) ?? (await this.#read(listing, caller));
    this.#lists.set(key, rows);
    return rows;
  }

  async #read(listing: Listing, caller: Caller): Promise<Rows> {
    const { operation, from, inBody, label } = listing;
    const seen = new Map<string, Stranger>();
    const result = (whole: boolean, failure?: string): Rows => ({ rows: [...seen.values()], whole, failure });
    let skipped = false;
    for (let [page, offset] = [1, 0]; page <= 2 * pagesPerEnd; page++) {
      const { body, failure } = await this.#send(
        inBody ? { operation, body: from?.(offset) ?? {} } : { operation, query: from?.(offset) },
        caller,
      );
      const rows = listing.rows(body);
      if (!Array.isArray(rows)) return result(false, failure ?? `${operation} answered with no list.`);
      for (const row of rows) {
        const { id: given, tenant, createdAt } = listing.sighting(row, this.#target);
        const id = usableId(given);
        if (id) seen.set(id, { id, tenant, label: valueAt(row, [label]), createdAt: Date.parse(String(createdAt)) });
      }
      offset += rows.length;
      const total = Number(listing.total?.(body) ?? Number.NaN);
      if (!from) return result(!(total > offset));
      if (rows.length === 0 || offset >= total) return result(!skipped);
      const lastPages = total - pagesPerEnd * rows.length;
      if (page === pagesPerEnd && lastPages > offset) [offset, skipped] = [lastPages, true];
    }
    return result(false);
  }
}
