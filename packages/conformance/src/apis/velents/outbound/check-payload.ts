import { isObject, type JsonObject, valueAt, withValue } from '../../../contract/json.ts';
import { schemaErrors } from '../../../contract/validate.ts';
import { asWritten } from '../../../engine/expectation.ts';
import type { Rule } from '../../../engine/rule.ts';
import type { ReceivedRequest } from '../../../listeners/received-request.ts';
import { marksIn } from '../readings.ts';
import type { VelentsTrial } from '../types.ts';
import { type EventType, eventSchemas, isDocumented, typeOf } from './events.ts';
import { webhooks } from './rules.ts';
import type { Order } from './start.ts';

const valuesPath = ['conversation', 'values'];
export const valuesOf = ({ body }: ReceivedRequest): unknown => valueAt(body, valuesPath);

/** Holds an event to its schema. An event of a type that the vendor has added since is let be. */
export function checkShape(t: VelentsTrial, { operation }: Order, event: ReceivedRequest): boolean {
  const { method, headers, body, text } = event;
  const type = typeOf(event);
  const fail = (message: string, received: unknown): boolean =>
    t.check(webhooks.payload, false, { message, received, operation });
  if (typeof type !== 'string') return fail('A request to the webhook is not JSON with an event.type.', body ?? text);
  if (!isDocumented(event)) return true;
  if (method !== 'POST') return fail(`${type} was not sent with POST.`, method);
  if (!/json/i.test(headers['content-type'] ?? ''))
    return fail(`${type} is not labelled as JSON.`, headers['content-type']);
  // A contact may have no values. Where it has some, their own rule misses them.
  const filled = withValue(body, valuesPath, valuesOf(event) ?? {});
  const [error] = schemaErrors(t.session.contract.schemas[eventSchemas[type as EventType]] ?? {}, filled);
  if (error) return fail(`In ${type}, ${error.path.join('.')} ${error.message}.`, body);
  const about = valueAt(body, ['event', 'about']);
  if (about !== 'conversation') return fail(`In ${type}, event.about is not "conversation".`, about);
  t.pass(webhooks.payload);
  return true;
}

/** Holds an event to what the caller gave. The target may add keys, but none that were given for another conversation. */
export function checkEcho(
  t: VelentsTrial,
  order: Order,
  event: ReceivedRequest,
  { agent, values }: { agent: JsonObject; values?: JsonObject },
): void {
  const { operation } = order;
  const type = typeOf(event);
  const body = isObject(event.body) ? event.body : {};

  function checkGiven(rule: Rule, subject: string, given: JsonObject | undefined, received: unknown): void {
    const own = marksIn(t, given);
    const isForeign = (value: unknown): boolean => marksIn(t, value).some((mark) => !own.includes(mark));
    const relevant = Object.entries(isObject(received) ? received : {}).filter(
      ([key, value]) => Object.hasOwn(given ?? {}, key) || isForeign(value),
    );
    const message = `${type} does not have the ${subject} that the caller gave.`;
    if (given || relevant.length > 0)
      t.same(rule, asWritten(subject, given ?? {}), Object.fromEntries(relevant), { message, operation });
  }

  checkGiven(webhooks.contact, 'values', values, valuesOf(event));
  const { event: _event, agent: named, conversation, result: _result, ...merged } = body;
  checkGiven(webhooks.body, 'webhook body', order.body, merged);
  const headers = order.headers && Object.entries(order.headers).map(([name, value]) => [name.toLowerCase(), value]);
  checkGiven(webhooks.headers, 'webhook headers', headers && Object.fromEntries(headers), event.headers);

  const phone = valueAt(conversation, ['phone']);
  if (phone !== undefined) {
    const problem = { message: `${type} has another phone.`, operation, cause: 'phone' };
    t.same(webhooks.contact, t.target.sandboxPhone, phone, problem);
  }
  const known = ['id', 'public'].filter((key) => agent[key] !== undefined && valueAt(named, [key]) !== undefined);
  if (known.length === 0) return;
  t.check(
    webhooks.agent,
    known.every((key) => String(agent[key]) === String(valueAt(named, [key]))),
    {
      message: `${type} names another agent.`,
      expected: { id: agent.id, public: agent.public },
      received: named,
      operation,
    },
  );
}
