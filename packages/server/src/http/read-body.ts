import { badBody, Refusal, tooLarge } from '@turnwise/domain';
import express, { type Request, type Response } from 'express';
import qs from 'qs';

// Closing at once would reset the connection, and a client that is still sending would never see the refusal.
const LINGER_MS = 5000;
const NO_BYTES = new Uint8Array();

const cutShort = (): Refusal => badBody('is cut short, or does not match its Content-Encoding');

export type BodyReader = (request: Request, response: Response) => Promise<Uint8Array>;

/** Reads a request's bytes, inflated if they were compressed. It refuses as soon as there are more than `limit`. */
export function bodyReader(limit: number): BodyReader {
  const raw = express.raw({ type: () => true, limit });

  return (request, response) =>
    new Promise((resolve, reject) => {
      if (request.readableEnded) {
        const bytes = parsedEarlier(request);
        return bytes.length > limit ? reject(tooLarge(limit)) : resolve(bytes);
      }
      if (request.destroyed) return reject(cutShort());
      onceOver(limit, request, () => {
        setTimeout(() => request.complete || request.destroy(), LINGER_MS).unref();
        reject(tooLarge(limit));
      });
      raw(request, response, (error?: { type?: string }) => {
        if (!error) resolve(request.body instanceof Uint8Array ? request.body : NO_BYTES);
        else if (error.type === 'entity.too.large') reject(tooLarge(limit));
        else if (error.type === 'encoding.unsupported') reject(unknownEncoding());
        else if (request.headers['content-length'] === '0') resolve(NO_BYTES);
        else reject(cutShort());
      });
    });
}

const unknownEncoding = (): Refusal =>
  new Refusal(415, 'The Content-Encoding is not supported. Use gzip, deflate, br or none.');

/** Express's parser reports a body that is too large only when all of it has come, which may be never. */
function onceOver(limit: number, request: Request, refuse: () => void): void {
  const declared = request.headers['content-length'];
  if (declared !== undefined) {
    if (Number(declared) > limit) refuse();
    return;
  }
  let size = 0;
  request.on('data', function count(chunk: Buffer) {
    size += chunk.length;
    if (size <= limit) return;
    request.off('data', count);
    refuse();
  });
}

/** An implementer's app may have run one of Express's body parsers already. */
function parsedEarlier(request: Request): Uint8Array {
  const body: unknown = request.body;
  if (body === undefined) return NO_BYTES;
  if (body instanceof Uint8Array) return body;
  if (request.is('urlencoded')) return Buffer.from(qs.stringify(body, { arrayFormat: 'repeat' }));
  return Buffer.from(typeof body === 'string' && !request.is(['json', '+json']) ? body : JSON.stringify(body));
}
