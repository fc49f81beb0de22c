import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { invalid, Refusal, tooLarge } from '@turnwise/domain';

const DECODERS = new Map<string, (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>>([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);
// Closing at once would reset the connection, and a client that is still sending would never see the refusal.
const LINGER_MS = 5000;

const cutShort = (): Refusal =>
  invalid({ in: 'body', field: [], problem: 'is cut short, or does not match its Content-Encoding' });

/** A request's bytes, inflated if they were compressed. It refuses as soon as there are more than `limit`. */
export async function readBody(
  request: IncomingMessage & { body?: unknown },
  _response: ServerResponse,
  limit: number,
): Promise<Uint8Array> {
  if (request.readableEnded) return bytesOf(request.body);
  const encoding = request.headers['content-encoding']?.toLowerCase() || 'identity';
  if (encoding === 'identity') return receive(request, limit);

  const decode = DECODERS.get(encoding);
  if (!decode) throw new Refusal(415, 'The Content-Encoding is not supported. Use gzip, deflate, br or none.');
  const compressed = await receive(request, limit);
  if (compressed.length === 0) return compressed;
  return decode(compressed, { maxOutputLength: limit }).catch(({ code }: NodeJS.ErrnoException) => {
    throw code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge(limit) : cutShort();
  });
}

function receive(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const take = (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit) refuse();
      else chunks.push(chunk);
    };
    const refuse = () => {
      chunks.length = 0;
      request.off('data', take).resume();
      setTimeout(() => request.complete || request.destroy(), LINGER_MS).unref();
      reject(tooLarge(limit));
    };
    if (request.destroyed) return reject(cutShort());
    if (Number(request.headers['content-length']) > limit) return refuse();
    request
      .on('data', take)
      .on('end', () => resolve(Buffer.concat(chunks.splice(0))))
      .on('close', () => request.readableEnded || reject(cutShort()));
  });
}

/** An implementer's app may have run `express.json()` or `express.raw()` already. */
function bytesOf(body: unknown): Uint8Array {
  if (body instanceof Uint8Array) return body;
  return Buffer.from(body === undefined ? '' : JSON.stringify(body));
}
