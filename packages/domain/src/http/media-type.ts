import type { ResponseSpec } from './route.ts';

/** A media type without its parameters, in lower case. */
export const essenceOf = (mediaType: string): string => (mediaType.split(';', 1)[0] as string).trim().toLowerCase();

export const isJsonType = (mediaType: string): boolean => /[/+]json$/.test(essenceOf(mediaType));

export const inUtf8 = (mediaType: string): string =>
  mediaType === 'application/json' ? JSON_IN_UTF8 : `${mediaType.replace(/;\s*charset=[^;]*/i, '')}; charset=utf-8`;

const JSON_IN_UTF8 = 'application/json; charset=utf-8';

export const isBytes = (body: unknown): body is Uint8Array | Blob => body instanceof Uint8Array || body instanceof Blob;

/** Whether a media type is one that `range`, such as `image/*`, stands for. */
export function withinRange(mediaType: string, range: string): boolean {
  const [given, wanted] = [essenceOf(mediaType), essenceOf(range)];
  return wanted === given || wanted === '*/*' || (wanted.endsWith('/*') && given.startsWith(wanted.slice(0, -1)));
}

/** The media types in which a response may have a body, that of events apart. */
export function offeredBy({ media, json, text }: ResponseSpec): string[] {
  return media ?? [...(json ? ['application/json'] : []), ...(text ? [text] : [])];
}

/** The one that the handler names, if it is offered. Otherwise the first that suits the body. */
export function chooseMediaType(offered: string[], named: string | undefined, body: unknown): string {
  const wanted = named ?? (body instanceof Blob ? body.type : '');
  if (wanted && offered.some((range) => withinRange(wanted, range))) return wanted;

  const isRaw = isBytes(body) || typeof body === 'string';
  const first = offered.find((type) => isJsonType(type) !== isRaw) ?? (offered[0] as string);
  if (!first.includes('*')) return first;
  if (isBytes(body)) return 'application/octet-stream';
  return isRaw ? 'text/plain' : 'application/json';
}
