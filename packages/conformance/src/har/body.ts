import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { parseJson } from '../contract/json.ts';
import { isTooDeep, limits } from './limits.ts';
import { type Message, namedValues } from './read.ts';

export interface RecordedBody {
  contentType: string;
  /** As much as there is. */
  text: string;
  /** Why the text is not what was sent. */
  flaw?: 'is missing' | 'is cut short' | 'cannot be decoded' | 'is nested too deeply';
}

const BASE64 = /^[\w+/\s-]+={0,2}\s*$/;

/** A message's body as text. Tools drop, cut and encode bodies, and none of that is the server's doing. */
export function bodyOf({ headers, content }: Message): RecordedBody {
  const { mimeType, size, comment } = content;
  const noted = typeof mimeType === 'string' && !mimeType.includes('unknown') ? mimeType : '';
  const contentType = headers['content-type'] ?? noted;
  const stated = headers['content-encoding'] ? undefined : headers['content-length'];
  if (typeof content.text !== 'string' || content.text === '') {
    const fields = new URLSearchParams(namedValues(content.params)).toString();
    const isEmpty = headers['content-length'] === '0' || (!contentType && !(Number(size) > 0) && !stated);
    return { contentType, text: fields, flaw: isEmpty || fields ? undefined : 'is missing' };
  }

  const isJson = /json/i.test(contentType);
  const decoded = decode(content.text, String(content.encoding).toLowerCase() === 'base64', contentType, headers);
  if (!decoded) return { contentType, text: '', flaw: 'cannot be decoded' };
  const { text, bytes } = decoded;
  if (/^\s*(data:\s*)?[[{]/.test(text) && isTooDeep(text))
    return { contentType, text: '', flaw: 'is nested too deeply' };
  if (isJson && parseJson(text) !== undefined) return { contentType, text };
  // A sanitiser leaves a note in the body's place.
  if (/^\W*(redacted|removed|omitted|filtered)\W*$/i.test(text)) return { contentType, text: '', flaw: 'is missing' };
  const isCut =
    bytes < Math.max(Number(size) || 0, Number(stated) || 0) ||
    /truncat|\bcut\b/i.test(`${comment} ${text.slice(-40)}`) ||
    // Firefox stops at a round size, and gives that as the whole.
    [bytes, text.length].some((length) => length % 2 ** 20 === 0);
  return { contentType, text, flaw: isCut ? 'is cut short' : undefined };
}

function decode(
  written: string,
  isMarked: boolean,
  contentType: string,
  headers: Message['headers'],
): { text: string; bytes: number } | undefined {
  const plain = { text: written.replace(/^\uFEFF/, ''), bytes: Buffer.byteLength(written) };
  // Some tools mark a body that they did not encode, and others do not mark one that they did.
  const looksEncoded = /json/i.test(contentType) && /^(ey|W[1-3y]|e30|H4sI)/.test(written);
  if (!BASE64.test(written) || !(isMarked || looksEncoded)) {
    const isGarbled = headers['content-encoding'] !== undefined && /[^\P{Cc}\t\n\r]/u.test(written.slice(0, 100));
    return isGarbled || (isMarked && parseJson(plain.text) === undefined) ? undefined : plain;
  }
  const bytes = decompressed(Buffer.from(written, 'base64'), headers['content-encoding']);
  const [, charset = 'utf-8'] = /charset="?(utf-16(?:[lb]e)?|iso-8859-1|windows-1252)/i.exec(contentType) ?? [];
  return bytes && { text: new TextDecoder(charset).decode(bytes), bytes: bytes.length };
}

/** HAR asks for the decoded body, but some proxies save what was on the wire. */
function decompressed(bytes: Buffer, encoding = ''): Buffer | undefined {
  const start = new TextDecoder().decode(bytes.subarray(0, 64), { stream: true });
  const isText = !/[^\P{Cc}\t\n\r]|\uFFFD/u.test(start);
  if (isText || !/gzip|deflate|br|zstd/i.test(encoding)) return bytes;
  try {
    return (/br/i.test(encoding) ? brotliDecompressSync : unzipSync)(bytes, { maxOutputLength: limits.bodyBytes });
  } catch {
    return undefined;
  }
}
