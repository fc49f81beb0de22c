import { decodeText } from '@turnwise/files/decode';
import { TurnwiseError } from '../../../errors/turnwise-error.ts';

const MAX_MEGABYTES = 10;

/** The text of a file, with no byte-order mark and with LF line ends. */
export function fileText(file: string | Uint8Array | ArrayBuffer, encoding: string | undefined): string {
  const content = typeof file === 'string' ? file : bytesOf(file);
  if (content.length > MAX_MEGABYTES * 2 ** 20) {
    throw new TurnwiseError(`The file is larger than ${MAX_MEGABYTES} MB. Split it into several batches.`);
  }
  const text = typeof content === 'string' ? content : decode(content, encoding);
  if (text.includes('\0')) {
    throw new TurnwiseError('The text was decoded with the wrong encoding. Pass the bytes of the file instead.');
  }
  // DOS tools end a file with U+001A.
  return text
    .replaceAll('\uFEFF', '')
    .replaceAll('\x1a', '')
    .replace(/\r{0,2}\n|\r/g, '\n');
}

function bytesOf(file: Uint8Array | ArrayBuffer): Uint8Array {
  if (typeof file?.byteLength === 'number') return ArrayBuffer.isView(file) ? file : new Uint8Array(file);
  throw new TurnwiseError('readBatchRows takes text or bytes. For a File or a Blob, pass await file.arrayBuffer().');
}

function decode(bytes: Uint8Array, named: string | undefined): string {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (start === 'PK\x03\x04' || start === '\xd0\xcf\x11\xe0') {
    throw new TurnwiseError('The file is a workbook or an archive. Save the sheet as "CSV UTF-8".');
  }
  const encoding = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(start) ? undefined : named;
  try {
    if (!encoding) return decodeText(bytes);
    // Unless it streams, Node 20 reads windows-1252 as Latin-1, which has no € and no curly quotes.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    const message = encoding
      ? `The file cannot be read as ${encoding}. Check the name, or save the file as UTF-8.`
      : `${(cause as Error).message} Or name its code page in the encoding option.`;
    throw new TurnwiseError(message, { cause });
  }
}
