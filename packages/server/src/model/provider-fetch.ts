import { once } from 'node:events';
import { request as http, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import { ModelError } from '@turnwise/domain';
import { MAX_ERROR_CHARACTERS, ProviderFailure } from './provider-failure.ts';

// The longest answer that a turn takes fits several times over, with all that its events wrap around it.
const MAX_BYTES = 64 * 1024 * 1024;
const ERROR_WAIT_MS = 2000;
const JSON_OR_PAGE = /^\s*[{[<]/;

/**
 * As much of `fetch` as the AI SDK uses, in a fraction of the memory. It reads no more than a bounded response,
 * and follows no redirect: the operator vouched for the provider's address, but not for one that it names.
 */
export const providerFetch: typeof fetch = async (input, { method, headers, body, signal } = {}) => {
  const url = new URL(String(input));
  const options = { method, headers: Object.fromEntries(new Headers(headers)), signal: signal ?? undefined };
  // An error after the response has begun also ends its body, and is reported there.
  const request = (url.protocol === 'https:' ? https : http)(url, options).on('error', () => {});
  const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
  const status = response.statusCode ?? 0;
  // The status says enough, so a failure does not wait long for its text.
  const timer = status === 200 ? undefined : setTimeout(() => response.destroy(), ERROR_WAIT_MS);
  const chunks: AsyncIterator<Buffer> = response[Symbol.asyncIterator]();
  const first: Buffer = (status === 200 && (await chunks.next()).value) || Buffer.alloc(0);
  if (status === 200 && !JSON_OR_PAGE.test(first.toString('utf8', 0, 100))) {
    return new Response(bounded(response, first, chunks));
  }

  const said = await startOf(first, chunks);
  clearTimeout(timer);
  response.destroy();
  const what = status === 200 ? 'something that is not an event stream' : `status ${status}`;
  throw new ProviderFailure(`The model provider answered with ${what}.`, said, status);
};

/** The start of a body, or as much as came before it broke off. */
async function startOf(first: Buffer, chunks: AsyncIterator<Buffer>): Promise<string> {
  let bytes = first;
  while (bytes.length < MAX_ERROR_CHARACTERS) {
    const next = await chunks.next().catch(() => undefined);
    if (!next?.value) break;
    bytes = Buffer.concat([bytes, next.value]);
  }
  return bytes.toString();
}

function bounded(response: IncomingMessage, first: Buffer, chunks: AsyncIterator<Buffer>): ReadableStream<Uint8Array> {
  let size = first.length;
  return new ReadableStream({
    start: (controller) => controller.enqueue(first),
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) return controller.close();
      size += value.length;
      if (size <= MAX_BYTES) return controller.enqueue(value);
      response.destroy();
      throw new ModelError("The model's answer is too long.");
    },
    cancel: () => void response.destroy(),
  });
}
