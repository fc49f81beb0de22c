import { OutboundError } from '../ports/outbound.ts';
import { percentEncode } from '../security/encoding.ts';

const PLACEHOLDER = /\{([^{}]+)\}/g;
// URL parsers take a backslash for a slash.
const PARTS = /^(?<origin>https?:\/\/[^/\\?#]+)(?<path>[^?#]*)(?<query>[^#]*)/i;
const SEGMENT = /(?:\{[^{}]+\}|[^/\\])+/g;
// Dots are resolved even when they are percent-encoded, and an empty segment turns an item into its collection.
const NAMES_NOTHING = /^(\.|%2e){0,2}$/i;

/** The scheme and authority of a template, if they are valid and no placeholder can change them. */
export function originOf(template: string): URL | undefined {
  const origin = PARTS.exec(template)?.groups?.origin;
  return origin && !/[{}]/.test(origin) && URL.canParse(origin) ? new URL(origin) : undefined;
}

/** The name of each `{name}` in a template's path and query. */
export function placeholdersOf(template: string): string[] {
  return [...template.replace(/#.*/s, '').matchAll(PLACEHOLDER)].map(([placeholder]) => placeholder.slice(1, -1));
}

/** Fills in a template's placeholders, encoded. No value can reach another host, or leave its own path segment. */
export function fillUrl(template: string, valueFor: (name: string) => string): string {
  if (!originOf(template)) throw new OutboundError('invalid', 'The URL has no fixed and valid host.');
  const { origin, path = '', query = '' } = PARTS.exec(template)?.groups ?? {};
  const fill = (text: string) => text.replace(PLACEHOLDER, (_, name: string) => percentEncode(valueFor(name)));
  const filledPath = path.replace(SEGMENT, (segment) => {
    const filled = fill(segment);
    if (filled === segment || !NAMES_NOTHING.test(filled)) return filled;
    const names = placeholdersOf(segment).join(' and ');
    throw new OutboundError('invalid', `The argument ${names} cannot make a part of the path empty, "." or "..".`);
  });
  return `${origin}${filledPath}${fill(query)}`;
}
