import { isObject, type JsonObject } from '../contract/json.ts';

export { isObject, type JsonObject };

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** JSON text that is the same for equal values, whatever the order of their keys. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_key, item) =>
    isObject(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

/** A word of OpenAPI's own, such as a type, in whatever case and with whatever spaces it was typed. */
export function keywordOf(value: unknown): string {
  return String(value).trim().toLowerCase();
}
