import { isObject, valueAt } from '../../contract/json.ts';
import { schemaErrors } from '../../contract/validate.ts';
import type { Api } from '../../engine/api.ts';
import { broken, type Exchange } from '../../engine/exchange.ts';
import { checkLimitHeaders } from './limits/headers.ts';
import { limits } from './limits/rules.ts';
import { isSupport } from './operations.ts';
import { envelope } from './rules.ts';
import type { Velents, VelentsTrial } from './types.ts';

/** The conventions that the vendor states once for all support operations. */
export const everyAnswer: Api<Velents>['everyAnswer'] = {
  rules: [envelope.data, envelope.errorsByField, limits.headers, limits.stated, limits.retryAfterOnly],
  check(t, exchange) {
    const { operation, ok, status, body, call } = exchange;
    if (!isSupport(operation)) return;
    checkLimitHeaders(t, exchange);
    if (status === 422) checkErrors(t, exchange);
    if (!ok || call.invalid) return;
    const message = `The answer of ${operation.id} has no data.`;
    t.check(envelope.data, valueAt(body, ['data']) !== undefined, { message, operation: operation.id });
  },
};

function checkErrors(t: VelentsTrial, { operation, call, body }: Exchange): void {
  // A body that is no object has no field to name.
  if (!operation.body || !isObject(call.body) || body === undefined || body === broken) return;
  const errors = valueAt(body, ['errors']);
  if (errors === broken) return;
  const named = Object.entries(isObject(errors) ? errors : {})
    .filter(([, reasons]) => !Array.isArray(reasons) || reasons.length > 0)
    .map(([key]) => key);
  const faulty = schemaErrors(operation.body, call.body).flatMap(({ path }) => path.slice(0, 1));
  // An item of a list may be `tags.0` or `tags[0]`.
  const namesOne = faulty.some((field) => named.some((key) => key.split(/\W/).includes(field)));
  t.check(envelope.errorsByField, faulty.length > 0 ? namesOne : named.length > 0, {
    message: `The 422 of ${operation.id} has no entry in errors for ${faulty[0] ?? 'any field'}.`,
    expected: faulty.length > 0 ? faulty : undefined,
    received: errors,
    operation: operation.id,
  });
}
