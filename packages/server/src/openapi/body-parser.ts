import {
  badBody,
  charsetOf,
  checkSchema,
  essenceOf,
  invalidAll,
  isJsonType,
  parseJsonBytes,
  Refusal,
  refuseLargeFaulty,
  type Schema,
  withinRange,
} from '@turnwise/domain';
import type { ParsedBody, RichInput } from '../http/served-route.ts';
import { parseMultipart, parseUrlEncoded } from './forms.ts';
import type { MediaType } from './route-table.ts';
import type { Shape } from './shape.ts';

/** One of the media types that an operation takes, with its prepared schema. */
export interface Accepted extends MediaType {
  range: string;
  shape: Shape;
}

const XML = /[/+]xml$/;

/** Parses a body by its Content-Type: JSON to its value, a form to an object, text to a string, the rest to a `Blob`. */
export function bodyParser(accepted: Accepted[], required: boolean): RichInput['body'] {
  const wildcardsIn = ({ range }: Accepted) => range.split('*').length;
  const specificFirst = accepted.toSorted((a, b) => wildcardsIn(a) - wildcardsIn(b));
  const ranges = accepted.map(({ range }) => `"${range}"`).join(' or ');

  async function parse(bytes: Uint8Array, contentType: string | undefined): Promise<ParsedBody> {
    const type = essenceOf(contentType ?? 'application/octet-stream');
    const match = specificFirst.find(({ range }) => withinRange(type, range));
    // An empty text, file or form is still a body, but empty JSON is none.
    if (bytes.length === 0 && (!required || !contentType || !match || isJsonType(type))) {
      if (required) throw badBody('is required');
      return { value: undefined };
    }
    if (!match) throw new Refusal(415, `The request body's Content-Type must be ${ranges}.`);

    const { range, schema, shape, encoding } = match;
    const forValidator = (value: unknown): ParsedBody => {
      refuseLargeFaulty(schema, value, bytes.length);
      return { value, mediaType: essenceOf(range) };
    };
    if (type === 'multipart/form-data') {
      const value = await parseMultipart(bytes, contentType as string, shape, encoding);
      // The library would parse these fields a second time, and knows no `File`.
      requireFit(schema, withoutFiles(value), bytes.length);
      return { value };
    }
    if (type === 'application/x-www-form-urlencoded') return forValidator(parseUrlEncoded(bytes, shape, encoding));
    const isOpaque = range.includes('*') && shape.isFile;
    if (isJsonType(type) && !isOpaque) return forValidator(parseJson(bytes, contentType));
    if ((type.startsWith('text/') || XML.test(type)) && !isOpaque) {
      const text = decodeText(bytes, contentType);
      // The schema of XML or CSV describes what the text holds, which only the handler can read.
      return shape.types.has('string') ? forValidator(text) : { value: text };
    }
    return { value: new Blob([bytes as Uint8Array<ArrayBuffer>], { type: contentType }) };
  }

  return { mediaTypes: Object.fromEntries(accepted.map(({ range, schema }) => [essenceOf(range), schema])), parse };
}

function parseJson(bytes: Uint8Array, contentType: string | undefined): unknown {
  if (/^utf-?8$/i.test(charsetOf(contentType))) return parseJsonBytes(bytes);
  throw new Refusal(415, 'The request body must be JSON in UTF-8.');
}

function decodeText(bytes: Uint8Array, contentType: string | undefined): string {
  try {
    return new TextDecoder(charsetOf(contentType), { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof RangeError) throw new Refusal(415, "The request body's charset is not supported. Use UTF-8.");
    throw badBody('is not valid text in the charset of its Content-Type, which is UTF-8 if it names none');
  }
}

function requireFit(schema: Schema, value: unknown, bytes: number): void {
  refuseLargeFaulty(schema, value, bytes);
  const issues = checkSchema(schema, value);
  if (issues.length > 0) throw invalidAll(issues);
}

/** To a schema, a file is a string with one character for each byte. */
function withoutFiles(fields: Record<string, unknown>): Record<string, unknown> {
  const standIn = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(standIn);
    return value instanceof File ? '.'.repeat(value.size) : value;
  };
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, standIn(value)]));
}
