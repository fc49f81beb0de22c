/** The absolute form of a `baseUrl`, without a last slash. */
export function resolveBaseUrl(given: unknown): string {
  if (typeof given !== 'string' && !isUrl(given)) {
    throw new TypeError(
      'The mock has no baseUrl. Give the URL that your app calls, such as "https://api.example.test".',
    );
  }
  const url = parse(String(given).trim());
  if (!/^https?:$/.test(url.protocol)) {
    throw new TypeError(`The baseUrl "${given}" is not an HTTP URL. Start it with http:// or https://.`);
  }
  if (url.search || url.hash || url.username || url.password) {
    throw new TypeError('The baseUrl has a query, a fragment or a user name. Give only the origin and a path.');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

// Under jsdom there are two URL classes.
const isUrl = (value: unknown): boolean => typeof value === 'object' && value !== null && 'href' in value;

function parse(text: string): URL {
  const page: string | undefined = globalThis.document?.baseURI ?? globalThis.location?.href;
  try {
    return new URL(text, page);
  } catch (cause) {
    const message = /^\w+:\/\//.test(text)
      ? `The baseUrl "${text}" is not a valid URL. Check its host and port.`
      : `The baseUrl "${text}" is relative, and outside a browser there is no page to resolve it against. ` +
        'Give an absolute URL, such as "https://api.example.test", to the mock and to your client.';
    throw new TypeError(message, { cause });
  }
}
