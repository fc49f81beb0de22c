import { compareSchemas } from './compare-schemas.ts';
import type { Document } from './document.ts';
import { asObject, type JsonObject } from './json.ts';
import { deprecation, describeChange, difference, type Note, prose, requirement, sideBySide } from './note.ts';
import { type Shape, shapeOf, summarize } from './shape.ts';

/** The contract, and the vendor's document. */
export type Sides = readonly [ours: Document, theirs: Document];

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
    else if (before) yield difference(before.subject, 'was removed');
    else if (after) {
      const summary = summarize(shapeAt(sides[1], after.definition, after.subject));
      yield difference(
        after.subject,
        `is new and ${isRequired(after.definition) ? 'required' : 'optional'} (${summary})`,
      );
    }
  }
}

function* compareParameter(sides: Sides, location: string, ours: JsonObject, parameter: Parameter): Generator<Note> {
  const { subject, definition: theirs } = parameter;
  yield prose(location, subject, theirs.description);
  yield* deprecation(subject, [ours], [theirs]);
  yield* requirement(subject, isRequired(ours), isRequired(theirs));
  const [before, after] = [shapeAt(sides[0], ours, subject), shapeAt(sides[1], theirs, subject)];
  const composite = [before, after].every(({ type }) => /array|object/.test(type ?? ''));
  for (const [name, was, is] of sideBySide(encodingOf(ours, composite), encodingOf(theirs, composite))) {
    if (was !== is) yield difference(subject, describeChange(name, was, is));
  }
  const label = { owner: subject, path: '' };
  yield* compareSchemas({ ours: before, theirs: after, location: `${location} value`, label });
  yield* compareContent(sides, location, subject, ours, theirs);
}

function isRequired(parameter: JsonObject): boolean {
  return parameter.required === true || parameter.in === 'path';
}

/** How a value is written into the URL or header, with OpenAPI's defaults filled in. */
function encodingOf(parameter: JsonObject, composite: boolean): Map<string, string> {
  const style = parameter.style ?? (parameter.in === 'query' || parameter.in === 'cookie' ? 'form' : 'simple');
  const encoding = new Map([['style', String(style)]]);
  if (composite) encoding.set('explode', String(parameter.explode ?? style === 'form'));
  for (const flag of ['allowEmptyValue', 'allowReserved']) if (parameter[flag] === true) encoding.set(flag, 'true');
  return encoding;
}

/** Compares the `content` of two request bodies, responses or parameters. */
export function* compareContent(
  sides: Sides,
  location: string,
  subject: string,
  ours: JsonObject,
  theirs: JsonObject,
): Generator<Note> {
  for (const [type, before, after] of sideBySide(mediaTypesOf(sides[0], ours), mediaTypesOf(sides[1], theirs))) {
    if (!before || !after) {
      yield difference(subject, `${after ? 'now' : 'no longer'} has the media type ${type}`);
      continue;
    }
    const owner = type === 'application/json' ? subject : `${subject} (${type})`;
    yield* compareSchemas({
      ours: shapeAt(sides[0], before, owner),
      theirs: shapeAt(sides[1], after, owner),
      location: `${location} ${type} $`,
      label: { owner, path: '' },
    });
  }
}

function mediaTypesOf(document: Document, { content }: JsonObject): Map<string, JsonObject> {
  const plain = (type: string): string => type.toLowerCase().replace(/\s/g, '').replace(';charset=utf-8', '');
  return new Map(Object.entries(asObject(content)).map(([type, media]) => [plain(type), document.resolve(media)]));
}

function shapeAt(document: Document, { schema }: JsonObject, owner: string): Shape {
  return shapeOf(document, [{ schema, label: { owner, path: '' } }]);
}
