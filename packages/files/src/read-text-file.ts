import { createReadStream } from 'node:fs';
import { decodeText } from './decode.ts';
import { fileError } from './file-error.ts';
import { limits } from './limits.ts';
import { UserError } from './user-error.ts';

export interface ReadTextOptions {
  /** What the file is, for errors: `config`, `world`, `spec`. */
  kind: string;
  /** Default: 4 MiB. */
  maxBytes?: number;
}

/** Reads a text file in any encoding that `decodeText` knows, with every line end as `\n`. */
export function readTextFile(path: string, options: ReadTextOptions): Promise<string> {
  return readText(() => createReadStream(path), path, options);
}

/** The same for any source of bytes, such as a download. `path` names it in errors. */
export async function readText(
  open: () => AsyncIterable<Uint8Array>,
  path: string,
  { kind, maxBytes = limits.bytes }: ReadTextOptions,
): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    // A pipe has no size to ask for, so the limit is applied while reading.
    for await (const chunk of open()) {
      size += chunk.length;
      if (size > maxBytes) break;
      chunks.push(chunk);
    }
  } catch (cause) {
    throw fileError(`read the ${kind} file ${path}`, cause);
  }
  if (size > maxBytes) {
    throw new UserError(`${path}: A ${kind} file may have ${maxBytes / 2 ** 20} MiB at most. Is this the right file?`);
  }
  try {
    return decodeText(Buffer.concat(chunks)).replace(/\r{0,2}\n|\r/g, '\n');
  } catch (cause) {
    throw new UserError(`${path}: ${(cause as Error).message}`, { cause });
  }
}
