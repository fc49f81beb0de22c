import type { z } from 'zod';
import { describeIssue } from './describe-issue.ts';
import { type Env, expandEnv } from './expand-env.ts';
import { type Parsed, type Path, type Problem, refusal } from './problem.ts';

export interface ValidateOptions<T> {
  /** Without one, any data is accepted. */
  schema?: z.ZodType<T>;
  /** The variables for `${NAME}`. Default: `process.env`. `false` leaves such text as it is. */
  env?: Env | false;
}

/** Checks data that came from no file as `readDataFile` would. `source` names it in errors. */
export function validateData<T = unknown>(data: unknown, source: string, options: ValidateOptions<T>): T {
  return validateParsed({ data, lineOf: () => undefined, spellingOf: () => undefined }, source, options);
}

export function validateParsed<T>(parsed: Parsed, source: string, options: ValidateOptions<T>): T {
  const { schema, env = process.env } = options;
  const { data, problems: unset } = expandEnv(parsed.data, env);
  if (!schema || (data === undefined && unset.length > 0)) {
    if (unset.length > 0) throw refusal(source, unset, parsed);
    return data as T;
  }

  const parse = () => schema.safeParse(data, { error: describeIssue });
  let result = parse();
  while (result.error?.issues.filter((issue) => repair(data, issue, parsed)).length) result = parse();
  if (result.success && unset.length === 0) return result.data;

  const issues = result.error?.issues ?? [];
  const newer = newerFormat(data, issues);
  const explained = new Set(unset.map(({ path }) => path?.join('/')));
  const rest = toProblems(issues).filter(({ path }) => !explained.has(path?.join('/')));
  throw refusal(source, newer ? [newer] : [...rest, ...unset], parsed);
}

/** Gives a value the type that the schema wants, where there is only one way to read it. */
function repair(data: unknown, issue: z.core.$ZodIssue, parsed: Parsed): boolean {
  const key = issue.path.at(-1);
  const parent = valueAt(data, issue.path.slice(0, -1));
  const isNumeric = issue.code === 'invalid_value' && typeof issue.values[0] === 'number';
  const expected = issue.code === 'invalid_type' ? issue.expected : isNumeric && 'number';
  if (!expected || key === undefined || typeof parent !== 'object' || !parent) return false;
  const fixed = convert(Reflect.get(parent, key), expected, () => parsed.spellingOf(issue.path));
  return fixed !== undefined && Reflect.set(parent, key, fixed);
}

function convert(value: unknown, expected: string, spelling: () => string | undefined): unknown {
  // A YAML key whose entries are all commented out holds null.
  if (value === null) return { object: {}, record: {}, array: [] }[expected];
  // An unquoted phone number or id reads as a number, and would lose its + or its zeros.
  if (expected === 'string' && typeof value === 'number') return spelling();
  if (typeof value !== 'string') return undefined;
  // Environment variables are always text.
  if (expected === 'number' && /^\s*-?\d+(\.\d+)?\s*$/.test(value)) return Number(value);
  if (expected === 'boolean' && /^\s*(true|yes|on)\s*$/i.test(value)) return true;
  if (expected === 'boolean' && /^\s*(false|no|off)\s*$/i.test(value)) return false;
  return undefined;
}

/** A newer format explains every other issue, so it is reported alone. */
function newerFormat(data: unknown, issues: z.core.$ZodIssue[]): Problem | undefined {
  const path = ['formatVersion'];
  const issue = issues.find((candidate) => candidate.path.join() === path.join());
  if (issue?.code !== 'invalid_value') return undefined;
  const [found, known] = [valueAt(data, path), Math.max(...issue.values.map(Number))];
  if (typeof found !== 'number' || found <= known) return undefined;
  return { path, message: `This is format ${found}, and this Turnwise reads up to ${known}. Upgrade Turnwise.` };
}

function toProblems(issues: z.core.$ZodIssue[]): Problem[] {
  const problems = issues.flatMap((issue): Required<Omit<Problem, 'line'>>[] => {
    if (issue.code !== 'unrecognized_keys') return [{ path: issue.path, message: issue.message }];
    const messages = issue.message.split('\n');
    return issue.keys.map((key, index) => ({ path: [...issue.path, key], message: messages[index] ?? issue.message }));
  });
  // A misspelt key is also a missing one, but it is one mistake.
  const meant = new Set(
    problems.flatMap(({ path, message }) => {
      const name = /^Unknown key\. Did you mean "(.+)"\?$/.exec(message)?.[1];
      return name ? [[...path.slice(0, -1), name].join('/')] : [];
    }),
  );
  return problems.filter(({ path }) => !meant.has(path.join('/')));
}

function valueAt(data: unknown, path: Path): unknown {
  return path.reduce<unknown>((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], data);
}
