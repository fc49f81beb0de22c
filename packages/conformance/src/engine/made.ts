import type { TargetConfig } from '../config/target-schema.ts';
import type { Operation } from '../contract/contract.ts';
import type { Call, Exchange } from './exchange.ts';

/** A thing as an answer shows it. The target is under test, so its values may be anything. */
export interface Sighting {
  kind: string;
  id: unknown;
  /** The tenant that it belongs to, if the answer shows that. Default: whoever sent the request. */
  tenant?: number;
  /** When it was made, by the server's clock. */
  createdAt?: unknown;
}

/** A request about one thing, without its credential. */
export interface Errand {
  operation: string;
  path?: Call['path'];
  query?: Call['query'];
  body?: unknown;
}

/** A list in which to look for a thing whose create was never answered. */
export interface Listing<Config extends TargetConfig = TargetConfig> {
  operation: string;
  /** The query for the rows from an offset on. Without it, the list is read in one request. */
  from?(offset: number): Call['query'];
  /** Where `from` goes, for a list that is read with a POST. */
  inBody?: boolean;
  rows(body: unknown): unknown;
  /** The length of the whole list, if the answer tells it. */
  total?(body: unknown): unknown;
  /** The field that the create sends and a row shows. It usually holds a mark, a text unique to one request. */
  label: string;
  sighting(row: unknown, target: Config): Sighting;
  /** For things that hold others: the request that lists those, with its rows in the same place. */
  contents?(id: string): Errand;
}

export interface Kind<Config extends TargetConfig = TargetConfig> {
  /** The request that removes one, or failing that closes it. */
  undo?(id: string): Errand;
  /** Why one stays on the target, even after `undo`. A kind with neither is a part of another thing. */
  stays?: string;
  listing?: Listing<Config>;
}

/** What an API's requests leave on the target. */
export interface Footprint<Config extends TargetConfig = TargetConfig> {
  kinds: Record<string, Kind<Config>>;
  /** The kind of thing that a request is about to make. */
  creates(operation: Operation, call: Call): string | undefined;
  /** What a successful request made. Called for every one, so that nothing is left behind unknown. */
  made(exchange: Exchange, target: Config): Sighting[];
  /** What a successful request leaves besides, which no operation removes: the name of its kind, once for each. */
  sideEffects?(exchange: Exchange): string[];
}

/** An id as text. A number that JSON may have rounded is no id, since it could name somebody else's thing. */
export function usableId(id: unknown): string | undefined {
  return (typeof id === 'string' && id !== '') || Number.isSafeInteger(id) ? String(id) : undefined;
}

/** A journal may name a kind that this version does not have. */
export function kindOf({ kinds }: Footprint, name: string): Kind {
  return (Object.hasOwn(kinds, name) && kinds[name]) || { stays: 'This version of Turnwise does not know the kind.' };
}
