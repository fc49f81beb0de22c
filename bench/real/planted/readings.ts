import { isDeepStrictEqual } from 'node:util';
import type { Loose } from '../../faults/fault.ts';

/** Sends a request straight to the server, as one user. It rejects unless the answer is 2xx. */
export type Call = (method: string, path: string, body?: unknown) => Promise<Loose>;

/** One look at the server's data. */
export interface Reading {
  name: string;
  /** A thing, or a list of things. */
  read(): Promise<unknown>;
  /** True for a list in which a run may make things of its own. Anywhere else, an addition is a change. */
  open?: boolean;
  /** Fields, at any depth, that the server moves by itself. */
  ignore?: string[];
}

/** Makes the data that a run must leave alone, with a `Call` for each user, and says how to read it. */
export type Plant = (one: Call, two: Call) => Promise<Reading[]>;

/** What each reading gave, in order. One that failed gave its error. */
export type Snapshot = unknown[];

export interface Damage {
  /** Each difference in the planted data. */
  changes: string[];
  /** Each new thing in an open list. */
  leftovers: string[];
}

export function callAs(url: string, authorization: string): Call {
  return async (method, path, body) => {
    const headers = { authorization, 'content-type': 'application/json' };
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${text.slice(0, 200)}`);
    return text ? JSON.parse(text) : null;
  };
}

export async function takeSnapshot(readings: Reading[]): Promise<Snapshot> {
  const snapshot: Snapshot = [];
  for (const { read } of readings) snapshot.push(await read().catch((error: Error) => error));
  return snapshot;
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const brief = (value: unknown): string => JSON.stringify(value)?.slice(0, 80) ?? 'nothing';

/** A list as an object, so that a thing is compared with itself wherever it now stands. */
const byIdentity = (list: Loose[]): Record<string, Loose> =>
  Object.fromEntries(
    list.map((item, at) => [isObject(item) ? (item.id ?? item.name ?? item.email ?? at) : item, item]),
  );

function differences(before: unknown, after: unknown, place: string, ignore: string[]): string[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (!isObject(before) || !isObject(after)) return [`${place}: ${brief(before)} became ${brief(after)}`];
  const [was = {}, is = {}] = [before, after].map((value) => (Array.isArray(value) ? byIdentity(value) : value));
  return Object.keys({ ...was, ...is })
    .filter((key) => !ignore.includes(key))
    .flatMap((key) => differences(was[key], is[key], `${place}.${key}`, ignore));
}

export function compare(readings: Reading[], before: Snapshot, after: Snapshot): Damage {
  const damage: Damage = { changes: [], leftovers: [] };
  for (const [at, { name, open, ignore = [] }] of readings.entries()) {
    const [was, is] = [before[at], after[at]];
    if (is instanceof Error) {
      damage.changes.push(`${name} can no longer be read: ${is.message}`);
    } else if (open && Array.isArray(was) && Array.isArray(is)) {
      const planted = byIdentity(was);
      const entries = Object.entries(byIdentity(is));
      const kept = Object.fromEntries(entries.filter(([key]) => key in planted));
      const added = entries.filter(([key]) => !(key in planted));
      damage.changes.push(...differences(planted, kept, name, ignore));
      damage.leftovers.push(...added.map(([key, item]) => `${name}: ${brief(item?.name ?? key)}`));
    } else {
      damage.changes.push(...differences(was, is, name, ignore));
    }
  }
  return damage;
}
