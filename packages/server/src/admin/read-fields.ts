import { buffer } from 'node:stream/consumers';
import { decodeText, readDataFile, readTextFile, UserError } from '@turnwise/files';
import type { AdminRequest, Fields } from './admin-api.ts';

/** One flag that was given, and the field that it sets. */
export interface GivenField {
  flag: string;
  field: string;
  value: unknown;
  /** Where the field's text is: in the variable or the file that `value` names, or on standard input. */
  from?: 'env' | 'file' | 'stdin';
}

/** The fields of `--file`, and over them those of the flags. */
export async function readFields(given: GivenField[], file?: string): Promise<Pick<AdminRequest, 'fields' | 'flags'>> {
  const fields = file === undefined ? {} : await readSettingsFile(file);
  const flags: Record<string, string> = {};
  for (const each of given) {
    const { field, flag } = each;
    if (flags[field]) throw new UserError(`${flags[field]} and ${flag} set the same thing. Give one of them.`);
    flags[field] = flag;
    fields[field] = await readValue(each);
  }
  return { fields, flags };
}

async function readSettingsFile(path: string): Promise<Fields> {
  const data = await readDataFile(path, { kind: 'settings' });
  if (typeof data === 'object' && !Array.isArray(data)) return data as Fields;
  throw new UserError(`${path}: The file must hold the keys and values of one record.`);
}

async function readValue({ flag, value, from }: GivenField): Promise<unknown> {
  // An empty value takes a setting away.
  if (from === undefined) return value === '' ? undefined : value;
  if (from === 'file') return value === '-' ? readStdin(flag) : readTextFile(String(value), { kind: 'text' });
  const secret = (from === 'stdin' ? await readStdin(flag) : process.env[String(value)])?.trim();
  if (secret) return secret;
  // The name is not quoted, since the secret itself is easily given in its place.
  const source = from === 'stdin' ? 'standard input is empty' : 'that variable is not set. Give its name, with no $';
  throw new UserError(`${flag}: ${source}.`);
}

async function readStdin(flag: string): Promise<string> {
  if (process.stdin.isTTY) process.stderr.write(`Reading ${flag}. End it with Enter, then Ctrl+D.\n`);
  const bytes = await buffer(process.stdin);
  try {
    return decodeText(bytes).replace(/\r\n?/g, '\n');
  } catch (cause) {
    throw new UserError(`${flag}: ${(cause as Error).message}`, { cause });
  }
}
