import { type ConfigOf, isObject, type RuleRequest, valueAt } from '../../../packs/authoring.ts';
import { parseJson } from '../context.ts';

/** A phone that cannot be dialled. */
export const noPhone = 'no-number';

/** A link in which not even a lenient client finds a host. */
export const noLink = '<not a link>';

export const needsSandbox = 'Set apis.velents.sandboxPhone.';

/** Why a request could reach a stranger, by phone or by webhook. */
export function unsafe(
  request: RuleRequest,
  { config: { sandboxPhone }, isValidBody }: { config: ConfigOf<'velents'>; isValidBody(body: unknown): boolean },
): string | undefined {
  const [body, { rawBody }] = [asRead(request), request];
  if (body === undefined && rawBody) return 'A request would have had a body that cannot be checked for phones.';
  const isStranger = (phone: unknown): boolean => phone !== sandboxPhone && /\p{N}/u.test(JSON.stringify(phone) ?? '');
  if (phonesIn(body).some(isStranger)) return 'A request would have named a phone that is not the sandbox number.';
  if (!isHarmless(valueAt(body, ['webhook']))) return "A request would have named a webhook that is not a listener's.";
  return !sandboxPhone && isValidBody(rawBody === undefined ? body : parseJson(rawBody)) ? needsSandbox : undefined;
}

/** How many conversations a request would start if it were accepted. */
export const conversationsIn = (request: RuleRequest): number =>
  phonesIn(asRead(request)).filter((phone) => typeof phone === 'string' && phone.startsWith('+')).length;

/** The body as a forgiving parser would take it: one that lacks its last brace still counts. */
const asRead = ({ body, rawBody }: RuleRequest): unknown =>
  rawBody === undefined ? body : (parseJson(rawBody) ?? parseJson(`${rawBody}}`));

/** Whatever a server might take for a phone: a field of such a name at any depth, or a bare value in a row's place. */
function phonesIn(value: unknown, isContact = true): unknown[] {
  if (Array.isArray(value)) return value.flatMap((item) => phonesIn(item, isContact));
  if (!isObject(value)) return isContact ? [value] : [];
  return Object.entries(value).flatMap(([key, one]) => (/phone/i.test(key) ? [one] : phonesIn(one, key === 'rows')));
}

/** The engine lets only the listeners' URLs through. A bare host or number is no URL to it, and is stopped here. */
function isHarmless(webhook: unknown): boolean {
  if (Array.isArray(webhook)) return webhook.every(isHarmless);
  const link = isObject(webhook) ? webhook.link : webhook;
  if (typeof link === 'string') return link === noLink || /^https?:\/\/\S+$/.test(link);
  return link === undefined || link === null || typeof link === 'boolean';
}
