import { type Content, type Media, mapValues, mediaKind, type Schema } from '@turnwise/openapi';
import { flatten, hasType, isFile, type Schemas } from './schemas.ts';

export interface Payload extends Media {
  type: string;
  kind: ReturnType<typeof mediaKind>;
}

export const TEXT: Schema = { type: 'string' };
// JSON Schema has no word for these types, so they are formats of our own that the plugins know.
export const BLOB: Schema = { type: 'string', format: 'turnwise-Blob' };
export const FILE: Schema = { type: 'string', format: 'turnwise-File' };
export const UNDEFINED: Schema = { type: 'string', format: 'turnwise-undefined' };

/** The type that one of those stands for. */
export const builtInType = (format = ''): string | undefined => /^turnwise-(Blob|File|undefined)$/.exec(format)?.[1];

/** The forms that a body may take. Where the media type and the schema disagree, the schema tells what is meant. */
export function payloadsOf(content: Content, schemas: Schemas): Payload[] {
  return Object.entries(content).map(([type, media]) => {
    const shape = flatten(media.schema ?? {}, schemas);
    const kind = mediaKind(type);
    // Swagger 2 gives a download the media type of the whole API, and Spring describes JSON as any type.
    if (kind === 'json' && shape.format === 'binary') return { ...media, type: '*/*', kind: 'binary' };
    const isData = media.schema !== undefined && !hasType(shape, 'string');
    return type === '*/*' && isData ? { ...media, type: 'application/json', kind: 'json' } : { ...media, type, kind };
  });
}

/** A form's schema, with `file` for each field that is a file. `undefined` if it has none. */
export function withFiles(form: Schema, schemas: Schemas, file: Schema): Schema | undefined {
  let hasFiles = false;
  const mark = (field: Schema): Schema => {
    const shape = flatten(field, schemas);
    const isList = shape.items !== undefined && isFile(flatten(shape.items, schemas));
    if (!isList && !isFile(shape)) return field;
    hasFiles = true;
    return {
      ...(shape.description && { description: shape.description }),
      ...(isList ? { type: 'array', items: file } : file),
    };
  };
  const visit = (source: Schema): Schema => {
    const shape = flatten(source, schemas);
    const choices = shape.oneOf ?? shape.anyOf;
    const { oneOf: _, discriminator: __, ...rest } = shape;
    return {
      ...rest,
      ...(shape.properties && { properties: mapValues(shape.properties, mark) }),
      ...(typeof shape.additionalProperties === 'object' && { additionalProperties: mark(shape.additionalProperties) }),
      ...(choices && { anyOf: choices.map(visit) }),
    };
  };
  const marked = visit(form);
  return hasFiles ? marked : undefined;
}

/** The schema of one item of a stream. A schema of text describes the whole stream, and so says nothing of its items. */
export function itemSchema({ schema, kind }: Payload, schemas: Schemas): Schema | undefined {
  const shape = flatten(schema ?? TEXT, schemas);
  if (hasType(shape, 'string')) return undefined;
  return kind === 'lines' && shape.items ? shape.items : schema;
}
