import { compareContent, compareParameters, type Parameter, type Sides } from './compare-values.ts';
import type { Document } from './document.ts';
import { asList, asObject, type JsonObject } from './json.ts';
import { deprecation, describeChange, difference, type Note, prose, requirement, sideBySide } from './note.ts';
import { isSameBelowBase, isSameRoute, type Operation, routeOf } from './operations.ts';

/** Compares all but security. `hadId` is false where the contract's id is our own, as the vendor gave none. */
export function* compareOperation(ours: Operation, theirs: Operation, hadId: boolean): Generator<Note> {
  const sides: Sides = [ours.document, theirs.document];
  if (!isSameRoute(ours, theirs)) {
    yield isSameBelowBase(ours, theirs)
      ? difference('server', describeChange('the base path', ours.bases[0] || '/', theirs.bases[0] || '/'))
      : difference(`operation ${routeOf(ours)}`, `moved to ${routeOf(theirs)}`);
  }
  if (ours.id !== theirs.id && (hadId || theirs.id !== undefined)) {
    yield difference(`operation ${routeOf(theirs)}`, describeChange('the operation id', ours.id, theirs.id));
  }
  yield* deprecation('operation', [ours.definition], [theirs.definition]);
  yield* proseAround(theirs);
  yield* compareParameters(sides, parametersOf(ours), parametersOf(theirs));
  yield* compareBodies(sides, ours.definition.requestBody, theirs.definition.requestBody);
  yield* compareResponses(sides, responsesOf(ours), responsesOf(theirs));
  yield* compareNames('callback', ours.definition.callbacks, theirs.definition.callbacks);
}

/** For callbacks and webhooks, of which only the presence is compared. */
export function* compareNames(kind: string, ours: unknown, theirs: unknown): Generator<Note> {
  const named = (value: unknown): Map<string, unknown> => new Map(Object.entries(asObject(value)));
  for (const [name, before, after] of sideBySide(named(ours), named(theirs))) {
    if (!before !== !after) yield difference(`${kind} ${name}`, after ? 'is new' : 'was removed');
  }
}

function* proseAround({ document, definition, pathItem }: Operation): Generator<Note> {
  const info = asObject(document.root.info);
  const tags = asList(document.root.tags).map(asObject);
  const ownTags = tags.filter(({ name }) => asList(definition.tags).includes(name));
  yield prose('introduction', 'introduction', info.summary, info.description);
  yield prose('tags', 'tag', ...ownTags.map((tag) => tag.description));
  yield prose('summary', 'operation summary', definition.summary, pathItem.summary);
  yield prose('description', 'operation', definition.description, pathItem.description);
}

function parametersOf({ document, path, pathItem, definition }: Operation): Map<string, Parameter> {
  const inPath = [...path.matchAll(/\{([^}]*)\}/g)].map((match) => match[1]);
  // The operation's own come last, and so replace those of its path.
  const all = [...asList(pathItem.parameters), ...asList(definition.parameters)].map((node) => document.resolve(node));
  return new Map(
    all.map((parameter) => {
      const name = String(parameter.name);
      const place = parameter.in === 'path' && inPath.includes(name) ? inPath.indexOf(name) + 1 : name;
      const location = `${parameter.in} ${parameter.in === 'header' ? name.toLowerCase() : place}`;
      return [location, { subject: `${parameter.in} parameter ${name}`, definition: parameter }];
    }),
  );
}

function* compareBodies(sides: Sides, ours: unknown, theirs: unknown): Generator<Note> {
  const subject = 'request body';
  const [before, after] = [sides[0].resolve(ours), sides[1].resolve(theirs)];
  if (ours && theirs) {
    yield prose('request', subject, after.description);
    yield* requirement(subject, before.required === true, after.required === true);
    yield* compareContent(sides, 'request', subject, before, after);
  } else if (theirs) yield difference(subject, `is new and ${after.required === true ? 'required' : 'optional'}`);
  else if (ours) yield difference(subject, 'was removed');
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
      yield difference(`status ${status}`, after ? 'is new' : 'was removed');
      continue;
    }
    yield prose(status, subject, after.description);
    yield* compareParameters(sides, headersOf(sides[0], status, before), headersOf(sides[1], status, after));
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
