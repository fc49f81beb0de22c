import { limits, tooDeep } from './limits.ts';
import { nearest } from './nearest.ts';
import type { Problem } from './problem.ts';

export type Env = Readonly<Record<string, string | undefined>>;

const REFERENCE = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^{}]*))?\}/g;

/**
 * Copies `data`, with `${NAME}` and `${NAME:-default}` filled in unless `env` is false. `$${NAME}` stays as text.
 * The copy shares nothing, so the limits are applied here once more, with every YAML alias written out.
 */
export function expandEnv(data: unknown, env: Env | false): { data: unknown; problems: Problem[] } {
  const problems: Problem[] = [];
  const path: PropertyKey[] = [];
  let values = 0;
  let excess: string | undefined;

  const fill = (text: string, variables: Env) =>
    text.replace(REFERENCE, (whole, escaped: string, name: string, fallback: string | undefined) => {
      if (escaped) return whole.slice(1);
      // CI systems pass a secret that does not exist as an empty string.
      const value = (Object.hasOwn(variables, name) && variables[name]) || fallback;
      if (value === undefined) problems.push({ path: [...path], message: describeUnset(name, variables) });
      return value ?? whole;
    });

  const copyAt = (key: PropertyKey, value: unknown) => {
    path.push(key);
    const result = copy(value);
    path.pop();
    return result;
  };

  function copy(value: unknown): unknown {
    if (++values > limits.values) excess ??= `There are more than ${limits.values} values. Remove some.`;
    if (path.length > limits.depth) excess ??= tooDeep;
    if (excess) return undefined;
    if (typeof value === 'string') return env ? fill(value, env) : value;
    if (Array.isArray(value)) return value.map((item, index) => copyAt(index, item));
    if (typeof value !== 'object' || value === null || value instanceof Date) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyAt(key, item)]));
  }

  const result = copy(data);
  return { data: result, problems: excess ? [{ message: excess }] : problems };
}

function describeUnset(name: string, env: Env): string {
  if (env[name] === '') return `The environment variable ${name} is empty. Give it a value.`;
  const similar = nearest(
    name,
    Object.keys(env).filter((other) => env[other]),
  );
  return `The environment variable ${name} is not set. ${similar ? `Set it, or did you mean ${similar}?` : 'Set it.'}`;
}
