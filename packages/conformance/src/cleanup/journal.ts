import { randomBytes } from 'node:crypto';
import { appendFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readTextFile, UserError, validateData } from '@turnwise/files';
import type { z } from 'zod';
import { parseJson } from '../contract/json.ts';
import { type Header, headerSchema, type Line, lineSchema } from './journal-format.ts';

const maxBytes = 256 * 1024 * 1024;

/** A file with a line for each thing that a run makes or removes. It exists only while there is work left to do. */
export class Journal {
  readonly file: string;
  /** Why a line could not be written. No more are tried after that, so that only the last one can be torn. */
  failure: string | undefined;
  readonly #header: Header;
  #begun = false;

  /** Each run has a file of its own, so that none overwrites what an earlier one left. Its first line makes it. */
  constructor(folder: string, header: Header) {
    const time = header.startedAt.replace(/[-:]|\.\d+/g, '');
    this.file = join(folder, `journal-${header.api}-${time}-${randomBytes(3).toString('hex')}.jsonl`);
    this.#header = header;
  }

  /** Returns once the system has the line, which then outlives the process. */
  write(line: Line): void {
    if (this.failure) return;
    try {
      if (!this.#begun) mkdirSync(dirname(this.file), { recursive: true });
      appendFileSync(this.file, toText(this.#begun ? [line] : [this.#header, line]));
      this.#begun = true;
    } catch (error) {
      this.failure = `The journal ${this.file} cannot be written (${(error as NodeJS.ErrnoException).code}).`;
    }
  }

  remove(): void {
    if (this.#begun) rmSync(this.file, { force: true });
    this.#begun = false;
  }
}

export const toText = (lines: unknown[]): string => lines.map((line) => `${JSON.stringify(line)}\n`).join('');

/** The journals in a folder, by API and then by age. */
export function journalsIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^journal-[\w.-]+-\d{8}T\d{6}Z-.+\.jsonl$/.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') return [];
    throw new UserError(`Cannot read the folder ${folder} (${code}). Give the run's own --out.`, { cause });
  }
}

/** Reads a journal. A last line that was cut off is left out, and if that is the header there is no journal. */
export async function readJournal(file: string): Promise<{ header: Header; lines: Line[] } | undefined> {
  const texts = (await readTextFile(file, { kind: 'journal', maxBytes })).split('\n');
  // Only a line with no line break after it can be torn.
  if (parseJson(texts.at(-1) ?? '') === undefined) texts.pop();
  const [first, ...rest] = texts.flatMap((text, index) => (text.trim() === '' ? [] : [{ text, number: index + 1 }]));
  const read = <T>({ text, number }: { text: string; number: number }, schema: z.ZodType<T>): T => {
    const data = parseJson(text);
    if (data === undefined) throw new UserError(`${file}:${number}: This line is not JSON. Repair it, or delete it.`);
    return validateData(data, `${file}:${number}`, { schema, env: false });
  };
  return first && { header: read(first, headerSchema), lines: rest.map((line) => read(line, lineSchema)) };
}
