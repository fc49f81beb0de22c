import type { z } from 'zod';
import { suggest } from './nearest.ts';
import { printableKey } from './problem.ts';

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a set of keys and values',
  record: 'a set of keys and values',
};

/** Words a zod issue without quoting the value, which may be a secret. `undefined` keeps zod's own words. */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys':
      // One line a key, so that each can be given its own place.
      return issue.keys.map((key) => describeUnknownKey(key, knownKeys(issue.inst))).join('\n');
    case 'invalid_type': {
      const wanted = KINDS[issue.expected] ?? issue.expected;
      if (issue.input === undefined) return `This key is missing. Add it, as ${wanted}.`;
      if (issue.input === null) return `This key has no value. Give it ${wanted}, or remove it.`;
      const found = KINDS[Array.isArray(issue.input) ? 'array' : typeof issue.input] ?? typeof issue.input;
      return `This must be ${wanted}, not ${issue.expected === 'int' ? 'a fraction' : found}.`;
    }
    case 'invalid_value':
      return `This must be ${issue.values.map((value) => JSON.stringify(value)).join(' or ')}.`;
    case 'too_small':
      if (issue.origin === 'number') return `This must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}.`;
      return issue.minimum === 1 ? 'This is empty. Fill it in.' : undefined;
    case 'too_big':
      if (issue.origin !== 'number') return undefined;
      return `This must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}.`;
    case 'invalid_key':
      return `This key is not allowed. ${issue.issues[0]?.message ?? ''}`;
    default:
      return undefined;
  }
}

function describeUnknownKey(key: string, known: string[]): string {
  if (printableKey(key).endsWith(':…')) return 'Put a space after the colon.';
  if (key.includes('\u00A0')) return 'This key has a no-break space, as on a web page. Retype its spaces.';
  return `Unknown key. ${known.length > 0 ? suggest(key, known) : 'Remove it.'}`;
}

function knownKeys(schema: unknown): string[] {
  const { shape, keyType } = (schema ?? {}) as { shape?: object; keyType?: { options?: string[] } };
  return (keyType?.options ?? Object.keys(shape ?? {})).filter((key) => key !== '$schema');
}
