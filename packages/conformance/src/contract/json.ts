export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function toPointer(segments: readonly (string | number)[]): string {
  return segments.map((segment) => `/${String(segment).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

export function fromPointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** The value at a path, through own properties only. */
export function valueAt(root: unknown, segments: readonly (string | number)[]): unknown {
  let value = root;
  for (const segment of segments) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, segment)) return undefined;
    value = (value as JsonObject)[segment];
  }
  return value;
}

/** A copy with the value at a path replaced, or removed if it is `undefined`. Missing parents are made. */
export function withValue(root: unknown, segments: readonly (string | number)[], value: unknown): unknown {
  const [head, ...rest] = segments;
  if (head === undefined) return value;
  const child = withValue(valueAt(root, [head]), rest, value);
  if (Array.isArray(root) || (typeof head === 'number' && !isObject(root))) {
    const items: unknown[] = Array.isArray(root) ? [...root] : [];
    items.splice(Number(head), 1, ...(child === undefined ? [] : [child]));
    return items;
  }
  const entries = Object.entries({ ...(isObject(root) ? root : {}), [head]: child });
  return Object.fromEntries(entries.filter(([, entry]) => entry !== undefined));
}

/** Every string in a value, with its path. */
export function* stringsIn(value: unknown, path: string[] = []): Generator<[text: string, path: string[]]> {
  if (typeof value === 'string') yield [value, path];
  else if (typeof value === 'object' && value !== null) {
    for (const [key, child] of Object.entries(value)) yield* stringsIn(child, [...path, key]);
  }
}

/** The parsed value, or `undefined` if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
