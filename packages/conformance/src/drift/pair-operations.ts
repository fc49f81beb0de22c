import { isUserError } from '@turnwise/files';
import { fingerprintOf } from './fingerprint.ts';
import { asObject } from './json.ts';
import { type Operation, routeOf, unnamed, wireRoutesOf } from './operations.ts';
import { type Pairing, pairByKeys } from './pair-best.ts';
import { shapeOf } from './shape.ts';

type Keys = (operation: Operation) => string[];

const BY_PATH: Keys[] = [
  (operation) => [routeOf(operation)],
  wireRoutesOf,
  ({ method, path }) => [`${method} ${unnamed(path)}`],
];

/** Many documents have no ids, or make them from the path, so the id is only the first of these signs. */
const BY_OTHER_SIGNS: Keys[] = [
  ({ id }) => (id === undefined ? [] : [id]),
  (operation) => wireRoutesOf(operation).map((route) => route.toLowerCase().replace(/\/v\d[\w.]*|[_-]|\/$/g, '')),
  ({ method, definition: { summary, description } }) =>
    [summary, description].flatMap((text) =>
      typeof text === 'string' && text.trim() ? `${method} ${text.trim()}` : [],
    ),
  signatureOf,
];

/** Pairs operations by route. Those that are left may have moved, and are paired where a sign points to only one. */
export function pairOperations(ours: Operation[], theirs: Operation[]): Pairing<Operation> {
  return pairByKeys(ours, theirs, [...BY_PATH, ...BY_OTHER_SIGNS]);
}

/** How many operations have the same method and path on both sides. */
export function countSharedPaths(ours: Operation[], theirs: Operation[]): number {
  return pairByKeys(ours, theirs, BY_PATH).pairs.length;
}

/** The method with the schemas that go in and come out. Bodies without fields are too common to be a sign. */
function signatureOf({ document, method, definition }: Operation): string[] {
  const successes = Object.entries(asObject(definition.responses)).filter(([status]) => status.startsWith('2'));
  try {
    const bodies = [definition.requestBody, ...successes.map(([, response]) => response)].map((message) =>
      Object.values(asObject(document.resolve(message).content)).map((media) =>
        shapeOf(document, [{ schema: asObject(media).schema, label: { owner: 'body', path: '' } }]),
      ),
    );
    const shapes = bodies.flat();
    const items = shapes.map(({ children }) => shapeOf(document, children.get('[]') ?? []));
    if (![...shapes, ...items].some(({ fields }) => fields.size > 1)) return [];
    return [JSON.stringify([method, bodies.map((body) => body.map((shape) => fingerprintOf(shape, 2)).sort())])];
  } catch (error) {
    if (isUserError(error)) return [];
    throw error;
  }
}
