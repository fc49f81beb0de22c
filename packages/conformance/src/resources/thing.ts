import type { Operation } from '../contract/contract.ts';
import { type JsonObject, stringsIn } from '../contract/json.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Trial } from '../engine/trial.ts';
import { type Input, sentIn } from './inputs.ts';
import { bare, showsMark } from './names.ts';
import { pick, recordIn } from './records.ts';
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
  const { operation, call, headers } = exchange;
  const record = { ...sentIn(call), ...recordIn(exchange) };
  const isCreate = resource.creates.includes(operation);
  const entries = resource.slots.flatMap((slot) => {
    const isOwn = resource.key.length > 0 && slot === resource.slots.at(-1);
    const same = isOwn && !isCreate ? undefined : routes.slotsOf(operation).find(({ route }) => route === slot.route);
    return slot.parameters.map((name, at) => {
      if (same) return [name, call.path?.[same.parameters[at] as string]];
      if (!isOwn) return [name, pick(record, [name])];
      // Some creates answer with the bare id, or only with where the thing is.
      const located = headers.location
        ?.replace(/[?#].*/, '')
        .split('/')
        .filter(Boolean)
        .at(at - slot.parameters.length);
      return [
        name,
        pick(record, resource.key[at]?.fields ?? []) ?? pick(exchange.body, ['']) ?? (located && decoded(located)),
      ];
    });
  });
  return entries.every(([, value]) => value !== undefined) ? Object.fromEntries(entries) : undefined;
}

function decoded(segment: string): string | undefined {
  try {
    return decodeURIComponent(segment);
  } catch {
    return undefined;
  }
}

/** Whether a create made a new thing. Some answer with one that was there before, which the run must then leave alone. */
export function isNew(resource: Resource, exchange: Exchange): boolean {
  const { status, call, headers, startedAt, endedAt } = exchange;
  if (status === 201 || resource.slots.some(({ route }) => route === resource.parent?.slots.at(-1)?.route)) return true;
  const record = recordIn(exchange) ?? {};
  const [, stated] =
    Object.entries(record).find(([name]) => /^(created|createdat|createdon|createtime)$/.test(bare(name))) ?? [];
  const madeAt = typeof stated === 'string' && /(z|[+-]\d\d:?\d\d)$/i.test(stated) ? Date.parse(stated) : Number.NaN;
  // Either clock may give whole seconds.
  const ageMs = Date.parse(headers.date ?? '') - (endedAt - startedAt) - madeAt;
  if (ageMs > 2500) return false;
  const sent = Object.entries(sentIn(call));
  // A number in place of a name is random, and so as good as a mark.
  if (call.about === 'number' && sent.some(([name, value]) => typeof value === 'number' && record[name] === `${value}`))
    return true;
  const marked = sent.filter(([, value]) => showsMark(value));
  if (marked.length === 0)
    return !Number.isNaN(ageMs) || [...stringsIn([call.path, call.body])].some(([text]) => showsMark(text));
  return marked.some(([name]) => record[name] === undefined || showsMark(record[name]));
}
