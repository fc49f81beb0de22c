import type { Exchange } from './exchange.ts';

export const isPage = ({ mediaType, text }: Exchange): boolean => mediaType === 'text/html' && /^\s*</.test(text);

/** A short answer in brackets, to stand in a message. */
export function quote({ text }: Exchange): string {
  const words = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  return words && words.length <= 200 ? ` (${words})` : '';
}

/** Why the API is not at the URL, by an answer from there. */
export function diagnose(exchange: Exchange, settings: { url: string; headers: string }, api = 'the API'): string {
  const { failure, status, headers, request } = exchange;
  const asked = `${request.method} ${request.url}`;
  const check = `Check ${settings.url}`;
  if (failure) {
    const remedy = /cert|self.signed|issuer/i.test(failure.message)
      ? 'If the target uses a private CA, set network.ca'
      : `${check}, and that the server is running`;
    return `Could not reach ${request.url}: ${failure.message}. ${remedy}.`;
  }
  if (status >= 300 && status < 400) {
    const where = (headers.location ?? 'another address').replace(/[?#].*/, '');
    return `${asked} redirects to ${where}, and credentials never follow a redirect. ${check}: it must be the API's final address, with no login page in front.`;
  }
  if (status === 407) return `The proxy asks for credentials. Put them in the URL in network.proxy.`;
  if (status === 429 || status >= 500)
    return `${asked} answered ${status}. The target is down or overloaded. Try again later.`;
  if (status !== 404 && isPage(exchange)) {
    return `${asked} answered ${status} with a web page, perhaps a login page, and not with JSON. ${check}. If a gateway needs a header to let requests through, set ${settings.headers}.`;
  }
  return `${asked} answered ${status}${isPage(exchange) ? '' : quote(exchange)}, so ${api} is not there. ${check}: it is what stands before ${exchange.operation.path}.`;
}
