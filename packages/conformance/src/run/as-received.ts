import { isObject, parseJson, valueAt } from '../contract/json.ts';
import { broken, type Exchange, holdsBroken } from '../engine/exchange.ts';
import type { Violation } from '../engine/violation.ts';

/** A part of an answer that the judge replaced by `broken`. */
interface Replaced {
  key: string;
  /** The object or list that holds it, as the scenario saw it. */
  holder: unknown;
  raw: unknown;
}

/** An answer's body as it came: parsed JSON, a stream's events, or text. */
export function rawBody({ text, events }: Exchange): unknown {
  if (events) return events.map(({ data }) => parseJson(data) ?? data);
  const json = parseJson(text);
  return json === undefined ? text || undefined : json;
}

/**
 * A violation's values, with what the server sent wherever the judge had put `broken`. If a part cannot be traced
 * back to one place, the whole answer is given as received, since a guess would put words in the server's mouth.
 */
export function asReceived({ expected, received, exchanges }: Violation): Pick<Violation, 'expected' | 'received'> {
  const [hasExpected, hasReceived] = [holdsBroken(expected), holdsBroken(received)];
  if (!hasExpected && !hasReceived) return { expected, received };
  const replaced = exchanges.flatMap((exchange) => replacedIn(judgedBody(exchange), rawBody(exchange)));
  const [wanted, got] = [restore(expected, replaced), restore(received, replaced)];
  const source = exchanges.findLast((exchange) => holdsBroken(judgedBody(exchange)));
  return {
    expected: holdsBroken(wanted) ? undefined : wanted,
    received: holdsBroken(got) ? source && rawBody(source) : got,
  };
}

function judgedBody({ body, events }: Exchange): unknown {
  return events ? events.map(({ json }) => json) : body;
}

function replacedIn(judged: unknown, raw: unknown, key = '', holder?: unknown): Replaced[] {
  if (judged === broken) return [{ key, holder, raw }];
  if (typeof judged !== 'object' || judged === null) return [];
  return Object.entries(judged).flatMap(([name, child]) => replacedIn(child, valueAt(raw, [name]), name, judged));
}

function restore(value: unknown, replaced: Replaced[], key = '', holder?: unknown): unknown {
  if (value === broken) return trace(replaced, key, holder);
  if (Array.isArray(value)) {
    // JSON would write an absent item as null, which the server did not send.
    return value.map((item, index) => {
      const restored = restore(item, replaced, String(index), value);
      return item === broken && restored === undefined ? broken : restored;
    });
  }
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, restore(item, replaced, name, value)]));
}

/** Scenarios copy and pick from answers, so the place is sought by its holder, then by its name, then anywhere. */
function trace(replaced: Replaced[], key: string, holder: unknown): unknown {
  const named = replaced.filter((place) => place.key === key.split('.').at(-1));
  const same = named.filter((place) => place.holder === holder);
  const candidates = [same, Array.isArray(holder) ? [] : named, replaced].find(({ length }) => length > 0) ?? [];
  const values = new Set(candidates.map(({ raw }) => JSON.stringify(raw)));
  return values.size === 1 ? candidates[0]?.raw : broken;
}
