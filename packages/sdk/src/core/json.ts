export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The parsed text, or `undefined` if it is not JSON. */
export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Parses each text, and leaves one that is not JSON as it is. One call for many small texts is much the quicker. */
export function parseEach(texts: string[]): unknown[] {
  const values = tryJson(`[${texts.join()}]`);
  return Array.isArray(values) && values.length === texts.length ? values : texts.map((text) => tryJson(text) ?? text);
}
