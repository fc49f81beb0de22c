import { valueAt } from '../contract/json.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Violation } from '../engine/violation.ts';
import { rawBody } from './as-received.ts';

/** One of a violation's exchanges, by its index, and a place in that answer's body. */
export interface FaultPlace {
  step: number;
  path?: string[];
}

/** The answer that shows a violation, unless the values that were compared say it all. */
export function locateFault({ exchanges, field, expected, received }: Violation): FaultPlace | undefined {
  const last = exchanges.at(-1);
  if (!last) return undefined;
  if (field) {
    const keys = field.split('.');
    // A field that is missing shows in the object that lacks it.
    const sought = received === undefined ? keys.slice(0, -1) : keys;
    const step = exchanges.findLastIndex((exchange) => startOf(exchange, sought));
    const start = step >= 0 && startOf(exchanges[step] as Exchange, sought);
    if (start) return { step, path: [...start, ...keys] };
  }
  // A value that should not be there, such as another tenant's id, says little without the row that holds it.
  const stray = expected === undefined && typeof received === 'string' ? pathOfId(rawBody(last), received) : undefined;
  if (stray?.length) return { step: exchanges.length - 1, path: stray };
  // In a burst, the request that failed need not be the last to have started.
  const burst = exchanges.filter((exchange) => last.burst !== undefined && exchange.burst === last.burst);
  const failed = burst.filter(({ ok }) => !ok).sort((a, b) => b.status - a.status);
  const shown = failed[0] ?? last;
  const isAboutAnswer = received === undefined ? !shown.ok : [shown.status, shown.text].includes(received as string);
  return isAboutAnswer ? { step: exchanges.indexOf(shown) } : undefined;
}

/** What stands before a path in an answer that has it: nothing, or the index of a stream's event. */
function startOf(exchange: Exchange, keys: string[]): string[] | undefined {
  const body = rawBody(exchange);
  const inEvents = (exchange.events ?? []).map((_, index) => [String(index)]);
  return [[], ...inEvents].find((start) => valueAt(body, [...start, ...keys]) !== undefined);
}

/** Where an answer holds an id. A number counts only under a key that names an id, since it may be a count too. */
export function pathOfId(value: unknown, id: string, path: string[] = []): string[] | undefined {
  if (value === id || (typeof value === 'number' && String(value) === id && /id$/i.test(path.at(-1) ?? '')))
    return path;
  if (typeof value !== 'object' || value === null) return undefined;
  const entries = Object.entries(value);
  for (const [key, child] of [...entries.filter(([name]) => name === 'id'), ...entries]) {
    const found = pathOfId(child, id, [...path, key]);
    if (found) return found;
  }
  return undefined;
}
