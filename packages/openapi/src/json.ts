export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asObject(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

export function asArray(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** YAML reads a name such as `404` as a number. */
export function asText(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

/** The keyword that a value spells, in whatever case and with whatever spaces around it. */
export function asKeyword(value: unknown, keywords: readonly string[]): string | undefined {
  const given = String(value).trim().toLowerCase();
  return keywords.find((keyword) => keyword.toLowerCase() === given);
}

export function mapValues<From, To>(
  record: Record<string, From>,
  map: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** The `x-` fields. */
export function extensionsOf(node: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(node).filter(([key]) => key.startsWith('x-')));
}

/** Calls `visit` for every object, parents first. The lists that it is given change as the walk goes on. */
export function walkObjects(
  root: unknown,
  visit: (node: JsonObject, steps: string[], ancestors: unknown[]) => void,
): void {
  const steps: string[] = [];
  const ancestors: unknown[] = [];
  const walk = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return;
    if (isJsonObject(value)) visit(value, steps, ancestors);
    ancestors.push(value);
    for (const [key, child] of Object.entries(value)) {
      steps.push(key);
      walk(child);
      steps.pop();
    }
    ancestors.pop();
  };
  walk(root);
}
