import { UNCONVERTED } from '@turnwise/openapi';
import { opposite, type Role } from './breaks.ts';
import { compareContent, compareParameters, type Parameter, type Sides } from './compare-values.ts';
import type { Document } from './document.ts';
import { asList, asObject, type JsonObject, keywordOf } from './json.ts';
import { deprecation, describeChange, difference, type Note, prose, requirement, seenBy, sideBySide } from './note.ts';
import { isSameBelowBase, isSameRoute, type Operation, routeOf } from './operations.ts';
import type { SchemaWalk } from './schema-walk.ts';

/** Compares where an operation is and what it is called. `hadId` is false where the contract's id is our own. */
export function* compareIdentity(ours: Operation, theirs: Operation, hadId: boolean): Generator<Note> {
  if (!isSameRoute(ours, theirs)) {
    yield isSameBelowBase(ours, theirs)
      ? difference('server', describeChange('the base path', ours.bases[0] || '/', theirs.bases[0] || '/'), 'both')
      : difference(`operation ${routeOf(ours)}`, `moved to ${routeOf(theirs)}`, 'both');
  }
  if (ours.id !== theirs.id && (hadId || theirs.id !== undefined)) {
    yield difference(`operation ${routeOf(theirs)}`, describeChange('the operation id', ours.id, theirs.id), 'neither');
  }
  const [before, after] = [surroundingsOf(ours), surroundingsOf(theirs)];
  yield prose('introduction', 'introduction', before.introduction, after.introduction);
  yield prose('tags', 'tag', before.tags, after.tags);
}

/** Compares the request and the responses. `client` is what the client does with the request. */
export function* compareMessages(
  ours: Operation,
  theirs: Operation,
  client: Role,
  schemas: SchemaWalk,
): Generator<Note> {
  for (const { document, definition } of [ours, theirs]) {
    if (UNCONVERTED in definition) document.fail(`An operation cannot be converted: ${definition[UNCONVERTED]}`);
  }
  yield* deprecation('operation', [ours.definition], [theirs.definition]);
  const texts = ({ definition, pathItem }: Operation, key: string): unknown[] => [definition[key], pathItem[key]];
  yield prose('summary', 'operation summary', texts(ours, 'summary'), texts(theirs, 'summary'));
  yield prose('description', 'operation', texts(ours, 'description'), texts(theirs, 'description'));

  const request: Sides = { ours: ours.document, theirs: theirs.document, client, schemas };
  const response: Sides = { ...request, client: opposite(client) };
  yield* seenBy(client, compareParameters(request, parametersOf(ours), parametersOf(theirs)));
  yield* seenBy(client, compareBodies(request, ours.definition.requestBody, theirs.definition.requestBody));
  yield* seenBy(response.client, compareResponses(response, responsesOf(ours), responsesOf(theirs)));
}

function surroundingsOf({ document, definition }: Operation): { introduction: unknown[]; tags: unknown[] } {
  const info = asObject(document.root.info);
  const tags = asList(document.root.tags).map(asObject);
  const ownTags = tags.filter(({ name }) => asList(definition.tags).includes(name));
  return { introduction: [info.summary, info.description], tags: ownTags.map((tag) => tag.description) };
}

function parametersOf({ document, path, pathItem, definition }: Operation): Map<string, Parameter> {
  const inPath = [...path.matchAll(/\{([^}]*)\}/g)].map((match) => match[1]);
  // The operation's own come last, and so replace those of its path.
  const all = [...asList(pathItem.parameters), ...asList(definition.parameters)].map((node) => document.resolve(node));
  return new Map(
    all.map((parameter) => {
      const [name, kind] = [String(parameter.name), keywordOf(parameter.in)];
      const place = kind === 'path' && inPath.includes(name) ? inPath.indexOf(name) + 1 : name;
      const location = `${kind} ${kind === 'header' ? name.toLowerCase() : place}`;
      return [location, { subject: `${kind} parameter ${name}`, definition: parameter }];
    }),
  );
}

function* compareBodies(sides: Sides, ours: unknown, theirs: unknown): Generator<Note> {
  const subject = 'request body';
  const [before, after] = [sides.ours.resolve(ours), sides.theirs.resolve(theirs)];
  if (ours && theirs) {
    yield prose('request', subject, [before.description], [after.description]);
    yield* requirement(subject, before.required === true, after.required === true);
    yield* compareContent(sides, 'request', subject, before, after);
  } else if (ours) yield difference(subject, 'was removed', 'both');
  else if (after.required === true) yield difference(subject, 'is new and required', 'sender');
  else if (theirs) yield difference(subject, 'is new and optional', 'neither');
}

function responsesOf({ document, definition }: Operation): Map<string, JsonObject> {
  const responses = Object.entries(asObject(definition.responses)).filter(([status]) => !status.startsWith('x-'));
  return new Map(responses.map(([status, node]) => [status.replace('xx', 'XX'), document.resolve(node)]));
}

function* compareResponses(
  sides: Sides,
  ours: Map<string, JsonObject>,
  theirs: Map<string, JsonObject>,
): Generator<Note> {
  for (const [status, before, after] of sideBySide(ours, theirs)) {
    const subject = `response ${status}`;
    if (!before || !after) {
      // Whoever reads a response has to be ready for any error, whether or not it is listed.
      const [gained, lost] = /^[23]/.test(status) ? (['reader', 'both'] as const) : (['neither', 'sender'] as const);
      yield difference(`status ${status}`, after ? 'is new' : 'was removed', after ? gained : lost);
      continue;
    }
    yield prose(status, subject, [before.description], [after.description]);
    yield* compareParameters(sides, headersOf(sides.ours, status, before), headersOf(sides.theirs, status, after));
    yield* compareContent(sides, status, subject, before, after);
  }
}

function headersOf(document: Document, status: string, { headers }: JsonObject): Map<string, Parameter> {
  return new Map(
    Object.entries(asObject(headers)).map(([name, node]) => [
      `${status} header ${name.toLowerCase()}`,
      { subject: `response ${status}, header ${name}`, definition: document.resolve(node) },
    ]),
  );
}
