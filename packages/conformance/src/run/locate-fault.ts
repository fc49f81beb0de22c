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
export function locateFault({ exchanges, field, received }: Violation): FaultPlace | undefined {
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
