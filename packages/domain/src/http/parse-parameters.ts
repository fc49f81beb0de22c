import type { Input } from './handler.ts';
import { type Issue, invalidAll } from './refusal.ts';
import type { Parameter, Route } from './route.ts';

// For the lists whose spec states no largest page.
const MAX_PAGE_SIZE = 10_000;

export interface RawParameters {
  params: Record<string, string>;
  /** The query string, with or without its `?`. */
  search: string;
  header(name: string): string | undefined;
}

type Parsed = { value: unknown } | { problem: string };

/** Whether a text is a finite number in decimal notation. */
export const isNumeral = (text: string): boolean =>
  /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));

/** Reads the parameters that a route declares into their types. Others are ignored. */
export function parseParameters(
  route: Pick<Route, 'parameters'>,
  { params, search, header }: RawParameters,
  maxPageSize = MAX_PAGE_SIZE,
): Omit<Input, 'body'> {
  const parsed: Omit<Input, 'body'> = { path: {}, query: {}, headers: {} };
  const query = new URLSearchParams(search);
  const issues: Issue[] = [];
  for (const parameter of route.parameters) {
    const { name, in: where } = parameter;
    const [text, ...more] = where === 'query' ? query.getAll(name) : [where === 'path' ? params[name] : header(name)];
    if (text === undefined) continue;
    const result = more.length > 0 ? { problem: 'must be given only once' } : parseValue(parameter, text, maxPageSize);
    if ('problem' in result) issues.push({ in: where, field: [name], problem: result.problem });
    else parsed[where === 'header' ? 'headers' : where][name] = result.value;
  }
  if (issues.length > 0) throw invalidAll(issues);
  return parsed;
}

// Validators that coerce would also take "0x10", "1e2" and " " for integers.
function parseValue({ name, schema, int64 }: Parameter, text: string, maxPageSize: number): Parsed {
  switch (schema.type) {
    case 'integer':
      if (!/^-?\d+$/.test(text)) return { problem: 'must be integer' };
      if (name === 'limit' && schema.maximum === undefined && Number(text) > maxPageSize) {
        return { problem: `must be at most ${maxPageSize}, so read a longer list in pages` };
      }
      if (int64) return parseInt64(text);
      return Number.isSafeInteger(Number(text)) ? { value: Number(text) } : { problem: 'must be within ±(2^53 - 1)' };
    case 'number':
      return isNumeral(text) ? { value: Number(text) } : { problem: 'must be number' };
    case 'boolean':
      return text === 'true' || text === 'false' ? { value: text === 'true' } : { problem: 'must be true or false' };
    default:
      return { value: text };
  }
}

// Clients send the largest value as a cursor that means "from the very end".
function parseInt64(text: string): Parsed {
  if (BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) return { problem: 'must fit in 64 bits' };
  return { value: Math.min(Math.max(Number(text), Number.MIN_SAFE_INTEGER), Number.MAX_SAFE_INTEGER) };
}
