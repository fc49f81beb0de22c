import type { Role } from './breaks.ts';
import type { Document } from './document.ts';
import { asObject, type JsonObject, keywordOf } from './json.ts';
import { deprecation, describeChange, difference, type Note, prose, requirement, sideBySide } from './note.ts';
import type { SchemaWalk } from './schema-walk.ts';
import { type Shape, shapeOf, summarize } from './shape.ts';

/** What the comparison of one request or response needs. */
export interface Sides {
  ours: Document;
  theirs: Document;
  /** What the client does with this message. */
  client: Role;
  schemas: SchemaWalk;
}

/** A parameter or a response header. */
export interface Parameter {
  subject: string;
  definition: JsonObject;
}

/** Compares parameters or headers. Each map is keyed by location. */
export function* compareParameters(
  sides: Sides,
  ours: Map<string, Parameter>,
  theirs: Map<string, Parameter>,
): Generator<Note> {
  for (const [location, before, after] of sideBySide(ours, theirs)) {
    if (before && after) yield* compareParameter(sides, location, before.definition, after);
    else if (before) yield difference(before.subject, 'was removed', 'both');
    else if (after) {
      const summary = summarize(shapeAt(sides.theirs, after.definition, after.subject));
      yield difference(
        after.subject,
        `is new and ${isRequired(after.definition) ? 'required' : 'optional'} (${summary})`,
        isRequired(after.definition) ? 'sender' : 'neither',
      );
    }
  }
}

function* compareParameter(sides: Sides, location: string, ours: JsonObject, parameter: Parameter): Generator<Note> {
  const { subject, definition: theirs } = parameter;
  yield prose(location, subject, [ours.description], [theirs.description]);
  yield* deprecation(subject, [ours], [theirs]);
  yield* requirement(subject, isRequired(ours), isRequired(theirs));
  const [before, after] = [shapeAt(sides.ours, ours, subject), shapeAt(sides.theirs, theirs, subject)];
  const composite = [before, after].every(({ type }) => /array|object/.test(type ?? ''));
  yield* compareEncodings(subject, encodingOf(ours, composite), encodingOf(theirs, composite));
  yield* sides.schemas.compare(before, after, sides.client, `${location} value`);
  yield* compareContent(sides, location, subject, ours, theirs);
}

function isRequired(parameter: JsonObject): boolean {
  return parameter.required === true || keywordOf(parameter.in) === 'path';
}

/** How a value is written into the URL or header, with OpenAPI's defaults filled in. */
function encodingOf(parameter: JsonObject, composite: boolean): Map<string, string> {
  const usual = ['query', 'cookie'].includes(keywordOf(parameter.in)) ? 'form' : 'simple';
  // The loader keeps Swagger's tab-separated lists as `x-style`.
  const style = parameter['x-style'] === 'tabDelimited' ? 'tabDelimited' : (parameter.style ?? usual);
  const encoding = new Map([['style', String(style)]]);
  if (composite) encoding.set('explode', String(parameter.explode ?? style === 'form'));
  for (const flag of ['allowEmptyValue', 'allowReserved']) if (parameter[flag] === true) encoding.set(flag, 'true');
  return encoding;
}

function* compareEncodings(subject: string, ours: Map<string, string>, theirs: Map<string, string>): Generator<Note> {
  for (const [name, was, is] of sideBySide(ours, theirs)) {
    const permission = is ? 'reader' : 'sender';
    if (was !== is)
      yield difference(subject, describeChange(name, was, is), name.startsWith('allow') ? permission : 'both');
  }
}

/** Compares how the fields of a form are written, which is as query parameters are. */
function* compareFormFields(owner: string, ours: JsonObject, theirs: JsonObject): Generator<Note> {
  const fieldsOf = ({ encoding }: JsonObject) => new Map(Object.entries(asObject(encoding)));
  for (const [name, ...both] of sideBySide(fieldsOf(ours), fieldsOf(theirs))) {
    const [before, after] = [asObject(both[0]), asObject(both[1])];
    const encoding = (field: JsonObject): Map<string, string> => {
      const settings = encodingOf({ ...field, in: 'query' }, true);
      // The media type that a part has when none is stated depends on its schema, which is compared by itself.
      return before.contentType && after.contentType
        ? settings.set('contentType', String(field.contentType))
        : settings;
    };
    yield* compareEncodings(`${owner}, field ${name}`, encoding(before), encoding(after));
  }
}

/** Compares the `content` of two request bodies, responses or parameters. */
export function* compareContent(
  sides: Sides,
  location: string,
  subject: string,
  ours: JsonObject,
  theirs: JsonObject,
): Generator<Note> {
  for (const [type, before, after] of sideBySide(mediaTypesOf(sides.ours, ours), mediaTypesOf(sides.theirs, theirs))) {
    if (!before || !after) {
      // Whoever sends a request picks its media type, and also says which one the response may have.
      const [gained, lost] = location === 'request' ? (['reader', 'sender'] as const) : (['neither', 'both'] as const);
      yield difference(subject, `${after ? 'now' : 'no longer'} has the media type ${type}`, after ? gained : lost);
      continue;
    }
    const owner = type === 'application/json' ? subject : `${subject} (${type})`;
    const [was, is] = [shapeAt(sides.ours, before, owner), shapeAt(sides.theirs, after, owner)];
    yield* sides.schemas.compare(was, is, sides.client, `${location} ${type} $`);
    yield* compareFormFields(owner, before, after);
  }
}

function mediaTypesOf(document: Document, { content }: JsonObject): Map<string, JsonObject> {
  const plain = (type: string): string => type.toLowerCase().replace(/\s/g, '').replace(';charset=utf-8', '');
  return new Map(Object.entries(asObject(content)).map(([type, media]) => [plain(type), document.resolve(media)]));
}

function shapeAt(document: Document, { schema }: JsonObject, owner: string): Shape {
  return shapeOf(document, [{ schema, label: { owner, path: '' } }]);
}
