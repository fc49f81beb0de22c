import type { Operation } from '../contract/contract.ts';
import type { JsonObject } from '../contract/json.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Trial } from '../engine/trial.ts';
import { type Input, sentIn } from './inputs.ts';
import { contentIn, pick, recordIn } from './records.ts';
import type { Model, Resource } from './resource.ts';
import type { Slot } from './routes.ts';

/** Something that the run has made. */
export interface Thing {
  resource: Resource;
  /** The parameters of its resource's path. */
  path: Record<string, unknown>;
  /** What was sent for it, and over that what the server showed. */
  record: JsonObject;
  parent?: Thing;
  tenant: number;
  /** The requests that made it and all that it needed. */
  exchanges: Exchange[];
}

/** Where a request gets the things and values that it refers to. */
export interface Supply {
  t: Trial;
  model: Model;
  tenant: number;
  thing(resource: Resource): Promise<Thing>;
  /** The rows, or the one record, that a read shows. */
  rowsOf(operation: Operation): Promise<unknown[]>;
  /** The value that a path parameter has had in an earlier request. */
  settled(slot: Slot, parameter: string): unknown;
  /** The value that a built-in API takes from the config. */
  fixture(operation: Operation, input: Input): Promise<unknown>;
}

/** The path of the thing that an exchange shows, if the request and the answer tell all of it. */
export function locate({ routes }: Model, resource: Resource, exchange: Exchange): Thing['path'] | undefined {
  const { operation, call } = exchange;
  const record = { ...sentIn({ operation, call }), ...recordIn(exchange) };
  const isCreate = resource.creates.includes(operation);
  const entries = resource.slots.flatMap((slot) => {
    const isOwn = resource.key.length > 0 && slot === resource.slots.at(-1);
    const same = isOwn && !isCreate ? undefined : routes.slotsOf(operation).find(({ route }) => route === slot.route);
    return slot.parameters.map((name, at) => {
      if (same) return [name, call.path?.[same.parameters[at] as string]];
      if (!isOwn) return [name, pick(record, [name])];
      const [shown, located] = [pick(record, resource.key[at]?.fields ?? []), locatedBy(exchange, slot)?.[at]];
      // The field is a guess, and the header is not. Where they agree, the field has the id's type.
      const isSure = located === undefined || String(shown) === located;
      return [name, isSure ? (shown ?? (isCreate ? bareIdIn(exchange) : undefined)) : located];
    });
  });
  return entries.every(([, value]) => value !== undefined) ? Object.fromEntries(entries) : undefined;
}

/** A slot's values in the `Location` header, if that leads into the slot's collection and not, say, to a job. */
function locatedBy({ headers }: Exchange, { collection, parameters }: Slot): string[] | undefined {
  const segments = (headers.location ?? '')
    .replace(/[?#].*/, '')
    .split('/')
    .filter(Boolean);
  const [before, expected] = [segments.at(-1 - parameters.length), collection.split('/').at(-1)];
  const fits = before === undefined || before === expected || expected === '' || expected === '{}';
  if (segments.length < parameters.length || !fits) return undefined;
  try {
    return segments.slice(-parameters.length).map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

/** The id that is all of an answer. "OK" is none, and a 0 or a 1 may be the number of rows that were written. */
function bareIdIn({ body }: Exchange): string | number | undefined {
  const id = pick(contentIn(body), ['']);
  return /^(?![01]$)(?=.*\d)[\w.:-]+$/.test(String(id)) ? id : undefined;
}
