import { UserError } from '@turnwise/files';
import { limits } from './limits.ts';

export interface DownloadOptions {
  /** Sent for a document that is given as a URL. They go to that URL's origin only. */
  headers?: Record<string, string>;
  /** Sends a GET in place of the global `fetch`, such as through a proxy. It must not follow a redirect. */
  fetch?(
    url: URL,
    init: { headers: Record<string, string>; redirect: 'manual'; signal: AbortSignal },
  ): Promise<Response>;
}

export function isUrl(source: string): boolean {
  return /^https?:\/\//i.test(source);
}

/** A URL as it is safe to print: its query or its user name may be a credential. */
export function printable(source: string): string {
  if (!isUrl(source)) return source;
  return URL.canParse(source) ? new URL(source).origin + new URL(source).pathname : 'That URL';
}

/**
 * Gets a URL, and gives the body with the address that it came from in the end.
 * With `origin`, no request goes anywhere else. Without it a redirect may, but leaves the headers behind.
 */
export async function download(
  start: string,
  { headers, origin, fetch = globalThis.fetch }: DownloadOptions & { origin?: string },
): Promise<{ url: string; body: AsyncIterable<Uint8Array> }> {
  const fail = (problem: string): never => {
    throw new UserError(`${printable(start)}: ${problem}`);
  };
  if (!URL.canParse(start)) fail('This is not a valid address. Correct it.');
  let url = new URL(start);
  if (url.username || url.password) fail('The address has a password in it. Download the document, and name the file.');
  const home = url.origin;
  const signal = AbortSignal.timeout(limits.fetchMs);

  for (let count = 0; count <= limits.redirects; count++) {
    if (origin && url.origin !== origin) fail(`A fetched document may refer only to its own origin, ${origin}.`);
    const sent = { accept: 'application/json, application/yaml, */*', ...(url.origin === home && headers) };
    const response = await fetch(url, { headers: sent, redirect: 'manual', signal }).catch((error: Error) =>
      fail(`It cannot be fetched (${describeFailure(error)}). Check the address, and that the server is running.`),
    );
    if (response.ok && response.body) return { url: url.href, body: response.body };
    await response.body?.cancel();
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
    if (!location || !URL.canParse(location, url)) {
      return fail(`The server answered ${response.status}. Check the address, or save the document and name the file.`);
    }
    url = new URL(location, url);
    if (!isUrl(url.href)) fail('It redirects to an address that is not HTTP. Save the document, and name the file.');
  }
  return fail(`It redirects more than ${limits.redirects} times. Use its final address.`);
}

function describeFailure(error: Error): string {
  if (error.name === 'TimeoutError') return `no answer in ${limits.fetchMs / 1000} s`;
  const cause = (error.cause ?? error) as NodeJS.ErrnoException;
  return cause.code ?? (cause === error ? error.name : cause.message);
}
