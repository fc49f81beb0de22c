import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { RawResponse } from './surrounding.ts';

export const isStream = ({ headers }: RawResponse): boolean =>
  headers['content-type']?.startsWith('text/event-stream') ?? false;

export const bytesOf = ({ body }: RawResponse): Promise<Buffer> => buffer(Readable.from(body));

/** An answer whose whole body is known, so that it has a length. */
export function whole(status: number, headers: Record<string, string>, body: Buffer | string): RawResponse {
  const bytes = Buffer.from(body);
  return { status, headers: { ...headers, 'content-length': String(bytes.length) }, body: [bytes] };
}

/** The kind of page that a proxy makes up by itself. */
export function htmlPage(status: number, headers: Record<string, string>, text = STATUS_CODES[status]): RawResponse {
  const title = `${status} ${text}`;
  const html = `<html>\r\n<head><title>${title}</title></head>\r\n<body><h1>${title}</h1></body>\r\n</html>\r\n`;
  return whole(status, { 'content-type': 'text/html', ...headers }, html);
}

export const jsonPage = (status: number, headers: Record<string, string>, body: object): RawResponse =>
  whole(status, { 'content-type': 'application/json', ...headers }, JSON.stringify(body));
