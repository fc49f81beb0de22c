import type { Operation } from '../contract/contract.ts';
import type { Call } from '../engine/exchange.ts';
import type { Rule } from '../engine/rule.ts';
import { requests } from '../engine/shared-rules.ts';

export const documentsRefusal = ({ responses }: Operation): boolean =>
  ['400', '422', '4XX', 'default'].some((status) => status in responses);

/** Accepting an invalid request is an error only where a refusal is documented, and no reading makes it a valid one. */
export const ruleForInvalid = (operation: Operation, doubtful: boolean): Rule =>
  documentsRefusal(operation) && !doubtful ? requests.invalidRefused : requests.doubtfulRefused;

/** A request whose body is no longer JSON. */
export function cutShort({ body, ...call }: Call): Call {
  return { ...call, rawBody: JSON.stringify(body).slice(0, -1) };
}
