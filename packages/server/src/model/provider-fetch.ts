import { once } from 'node:events';
import { request as http, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import { ModelError } from '@turnwise/domain';

// The longest answer that a turn takes fits several times over, with all that its events wrap around it.
const MAX_BYTES = 64 * 1024 * 1024;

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
  if (status === 200) return new Response(bounded(response));
  // Its text is of no use: it may quote the prompt or the key.
  response.destroy();
  throw new ModelError(`The model provider answered with status ${status}.`);
};

function bounded(response: IncomingMessage): ReadableStream<Uint8Array> {
  const chunks: AsyncIterator<Buffer> = response[Symbol.asyncIterator]();
  let size = 0;
  return new ReadableStream({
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
