import type { VelentsConfig } from '../../../config/apis/velents.ts';
import type { Operation } from '../../../contract/contract.ts';
import { isObject, parseJson, valueAt } from '../../../contract/json.ts';
import { isValid } from '../../../contract/validate.ts';
import type { Call } from '../../../engine/exchange.ts';
import { isOutbound } from '../operations.ts';

/** A phone that cannot be dialled. */
export const noPhone = 'no-number';

/** A link in which not even a lenient client finds a host. */
export const noLink = '<not a link>';

export const needsSandbox = 'Set apis.velents.sandboxPhone.';

/** Why a request could reach a stranger, by phone or by webhook. */
export function unsafe(operation: Operation, call: Call, { sandboxPhone }: VelentsConfig): string | undefined {
  if (!isOutbound(operation)) return undefined;
  const body = asRead(call);
  if (body === undefined && call.rawBody) return 'A request would have had a body that cannot be checked for phones.';
  const isStranger = (phone: unknown): boolean => phone !== sandboxPhone && /\p{N}/u.test(JSON.stringify(phone) ?? '');
  if (phonesIn(body).some(isStranger)) return 'A request would have named a phone that is not the sandbox number.';
  if (!isHarmless(valueAt(body, ['webhook']))) return "A request would have named a webhook that is not a listener's.";
  const wellFormed = isValid(operation.body ?? {}, call.rawBody === undefined ? body : parseJson(call.rawBody));
  return wellFormed && !sandboxPhone ? needsSandbox : undefined;
}

/** How many conversations a request would start if it were accepted. */
export function conversationsIn(call: Call): number {
  return phonesIn(asRead(call)).filter((phone) => typeof phone === 'string' && phone.startsWith('+')).length;
}

/** The body as a forgiving parser would take it: one that lacks its last brace still counts. */
function asRead({ body, rawBody }: Call): unknown {
  return rawBody === undefined ? body : (parseJson(rawBody) ?? parseJson(`${rawBody}}`));
}

/** Whatever a server might take for a phone: a field of such a name at any depth, or a bare value in a row's place. */
function phonesIn(value: unknown, isContact = true): unknown[] {
  if (Array.isArray(value)) return value.flatMap((item) => phonesIn(item, isContact));
  if (!isObject(value)) return isContact ? [value] : [];
  return Object.entries(value).flatMap(([key, field]) =>
    /phone/i.test(key) ? [field] : phonesIn(field, key === 'rows'),
  );
}

/** The engine lets only the listeners' URLs through. A bare host or number is no URL to it, and is stopped here. */
function isHarmless(webhook: unknown): boolean {
  if (Array.isArray(webhook)) return webhook.every(isHarmless);
  const link = isObject(webhook) ? webhook.link : webhook;
  if (typeof link === 'string') return link === noLink || /^https?:\/\/\S+$/.test(link);
  return link === undefined || link === null || typeof link === 'boolean';
}
