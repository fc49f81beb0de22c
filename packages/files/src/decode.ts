import { UserError } from './user-error.ts';

export { isUserError, UserError } from './user-error.ts';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/**
 * Reads UTF-8 or UTF-16, with or without a byte-order mark. Line ends are left as they are.
 * Anything else throws a `UserError` that names the line, since a legacy code page can only be guessed.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const line = lastLineOf(validStart(bytes, encoding));
    const name = encoding === 'utf-8' ? 'UTF-8' : 'UTF-16';
    throw new UserError(`Line ${line} is not valid ${name} text. Save the file as UTF-8.`, { cause });
  }
  const nul = text.indexOf('\0');
  if (nul >= 0) {
    throw new UserError(`Line ${lastLineOf(text.slice(0, nul))} holds binary data. Save the file as UTF-8 text.`);
  }
  // A tool that takes the mark for text adds a second one when it saves.
  return text.replace(/^\uFEFF+/, '');
}

function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // UTF-8 text has no zero bytes. In UTF-16, each ASCII character has one, always on the same side.
  const sample = bytes.subarray(0, 4096);
  const zerosAt = (side: number) => sample.filter((byte, index) => byte === 0 && index % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) * 20 <= sample.length) return 'utf-8';
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** The text before the first bad byte. A decoder does not say where it failed, so this bisects. */
function validStart(bytes: Uint8Array, encoding: Encoding): string {
  let text = '';
  let [good, bad] = [0, bytes.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    try {
      text = new TextDecoder(encoding, { fatal: true }).decode(bytes.subarray(0, middle), { stream: true });
      good = middle;
    } catch {
      bad = middle;
    }
  }
  return text;
}

function lastLineOf(text: string): number {
  return text.split(/\r\n?|\n/).length;
}
