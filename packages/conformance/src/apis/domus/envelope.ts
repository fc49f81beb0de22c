import { isObject, valueAt } from '../../contract/json.ts';
import type { Api } from '../../engine/api.ts';
import { broken, type Exchange } from '../../engine/exchange.ts';
import type { Rule } from '../../engine/rule.ts';
import type { Answer } from '../../engine/trial.ts';
import { envelope } from './rules.ts';
import type { Data, Domus, DomusOperation, DomusTrial, Request } from './types.ts';

/** Whether a body reports an error. A code that is missing or of the wrong type is the schema's business. */
export function hasErrorCode(body: unknown): boolean {
  return String(valueAt(body, ['code']) ?? 0) !== '0';
}

/** A refusal may come with any status, 200 too, so its code is what tells it. */
export function describeRefusal({ status, body }: Exchange): string | undefined {
  if (!hasErrorCode(body)) return undefined;
  const code = `code ${String(valueAt(body, ['code'])).slice(0, 40)}`;
  return status < 300 ? code : `${status} and ${code}`;
}

export const everyAnswer: Api<Domus>['everyAnswer'] = {
  rules: [envelope.errorCode, envelope.errorData, envelope.result],
  check(t, { ok, status, body, call, operation: { id: operation } }: Exchange) {
    if (!isObject(body)) return;
    const { code, data = null } = body;
    if (!ok) {
      t.check(envelope.errorCode, code !== 0, { message: `${operation} answered ${status} with code 0.`, operation });
      t.check(envelope.errorData, data === null, { message: 'The error has data.', received: data, operation });
    } else if (operation !== 'interruptChatTurn' && !call.invalid) {
      t.check(envelope.result, data !== null, { message: `${operation} succeeded without data.`, operation });
    }
  },
};

/** The result of a success. If there is none, that was reported, and the scenario ends. */
export function dataOf<O extends DomusOperation>(t: DomusTrial, { body }: Answer<Domus, O>): Data<O> {
  const data: unknown = body.data;
  return isObject(data) && !Object.values(data).includes(broken) ? (data as Data<O>) : t.stop();
}

/** Sends a valid request and gives its result. A refusal breaks `rule` and ends the scenario. */
export async function ask<O extends DomusOperation>(t: DomusTrial, request: Request<O>, rule?: Rule): Promise<Data<O>> {
  return dataOf(t, await t.ok(...request, rule));
}
