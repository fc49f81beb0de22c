import { badBody, isJsonType } from '@turnwise/domain';
import type { MediaType } from './route-table.ts';
import type { Shape } from './shape.ts';
import { isSpread, oneOrMany, pairsOf, takeField } from './styles.ts';
import { fromJson, typedValue } from './typed-value.ts';

const MAX_FIELDS = 10_000;

type Encodings = MediaType['encoding'];
type Part = string | File;

function requireFewFields(bytes: Uint8Array, separator: string): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = buffer.indexOf(separator);
  for (let count = 0; at >= 0; count++, at = buffer.indexOf(separator, at + 1)) {
    if (count >= MAX_FIELDS) throw badBody(`holds more than ${MAX_FIELDS} fields`);
  }
}

/** The fields of an `application/x-www-form-urlencoded` body. They are spelt as query parameters are. */
export function parseUrlEncoded(bytes: Uint8Array, shape: Shape, encodings: Encodings): unknown {
  requireFewFields(bytes, '&');
  const pairs = pairsOf(new TextDecoder().decode(bytes));
  const fieldOf = (name: string) => ({ ...encodings?.[name], name, shape: shape.property(name) });
  const take = (name: string) => [name, takeField(pairs, fieldOf(name))] as const;

  const declared = shape.propertyNames.toSorted((a, b) => Number(isSpread(fieldOf(a))) - Number(isSpread(fieldOf(b))));
  const fields = [...declared.map(take), ...[...pairs.keys()].map(take)];
  return typedValue(Object.fromEntries(fields.filter(([, value]) => value !== undefined)), shape);
}

/** The fields of a `multipart/form-data` body. A file is a `File`. */
export async function parseMultipart(
  bytes: Uint8Array,
  contentType: string,
  shape: Shape,
  encodings: Encodings,
): Promise<Record<string, unknown>> {
  const boundary = /;\s*boundary="?([^";]+)/i.exec(contentType)?.[1];
  if (!boundary) throw badBody('has no boundary in its Content-Type. Let your HTTP client set that header');
  requireFewFields(bytes, `\r\n--${boundary}\r\n`);
  const response = new Response(bytes as Uint8Array<ArrayBuffer>, { headers: { 'content-type': contentType } });
  const form = await response.formData().catch(() => {
    throw badBody('is not valid multipart/form-data');
  });

  const byName = new Map<string, Part[]>();
  for (const [name, part] of form) {
    const parts = byName.get(name);
    if (parts) parts.push(part);
    else byName.set(name, [part]);
  }
  const fields: [string, unknown][] = [];
  for (const [name, parts] of byName) fields.push([name, await fieldOf(name, parts, shape.property(name), encodings)]);
  return Object.fromEntries(fields);
}

async function fieldOf(name: string, parts: Part[], shape: Shape, encodings: Encodings): Promise<unknown> {
  const { contentType = '', explode } = encodings?.[name] ?? {};
  const isList = shape.types.has('array');
  const each = isList ? shape.items : shape;
  if (each.isFile || (each.types.size === 0 && parts.some((part) => part instanceof File))) {
    const files = parts.map((part) => (part instanceof File ? part : new File([part], name)));
    return isList ? files : oneOrMany(files);
  }

  // A browser can give a part a media type only by sending it as a file.
  const texts = await Promise.all(parts.map((part) => (part instanceof File ? part.text() : part)));
  const only = texts.length === 1 ? texts[0] : undefined;
  const mayBeJson = isJsonType(contentType) || (isList && !each.types.has('string'));
  const json = only !== undefined && mayBeJson ? fromJson(only) : undefined;
  if (json !== undefined && Array.isArray(json) === isList) return json;
  return typedValue(isList && explode === false ? texts.flatMap((text) => text.split(',')) : oneOrMany(texts), shape);
}
