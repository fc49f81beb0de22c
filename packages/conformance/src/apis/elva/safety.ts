import { isObject, type RuleRequest } from '../../packs/authoring.ts';

/** Invalid values of `url` from which no client can make an address. A number or a bare word could be a host. */
export const noAddress = { text: 'not a URL', object: {} };

/** A scheme, a host, and plain segments or placeholders. No URL parser reads another host into it, or climbs its path. */
const plainUrl = /^https?(:\/\/[\w.:[\]-]+(?:\/(?!\.+(?:[/?]|$))[\w.~{}-]*)*)(?:\?[\w=&-]*)?$/i;

/** Why a request could make the target call something other than a listener of this run. */
export function unsafeTools({ body, rawBody }: RuleRequest, listenerUrls: string[]): string | undefined {
  const hidden = rawBody !== undefined && /customTools|\\u/.test(rawBody);
  const safe = !hidden && (!isObject(body) || urlsIn(body.customTools).every((url) => isHarmless(url, listenerUrls)));
  return safe ? undefined : "A request would have named a tool URL that is not a listener's.";
}

/** Every `url` at any depth, since a lenient server may unwrap a list or a tool that is wrongly nested. */
function urlsIn(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => (key === 'url' ? [item] : urlsIn(item)));
}

function isHarmless(url: unknown, listenerUrls: string[]): boolean {
  if (url === undefined || url === null || url === noAddress.text) return true;
  if (typeof url !== 'string') return isObject(url) && Object.keys(url).length === 0;
  // The scheme is left out: a listener's URL is also sent as http:, to see it refused.
  const rest = plainUrl.exec(url)?.[1];
  return rest !== undefined && listenerUrls.some((own) => rest.startsWith(`${own.replace(/^https?|\/$/gi, '')}/`));
}
