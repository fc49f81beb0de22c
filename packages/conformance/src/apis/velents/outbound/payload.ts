import { asWritten, isObject, type JsonObject, type ReceivedRequest, valueAt } from '../../../packs/authoring.ts';
import { type Context, isForeign, rule, schemas } from '../context.ts';
import { isDocumented, type Order, typeOf } from './order.ts';

export const valuesOf = ({ body }: ReceivedRequest): unknown => valueAt(body, ['conversation', 'values']);

const payload = rule({
  id: 'webhooks/payload',
  promise: 'Each event is a JSON POST with the documented payload.',
  pointer: `${schemas}/WebhookEvent`,
});

/** Holds an event to its schema. An event of a type that the vendor has added since is let be. */
export function checkShape(t: Context, { operation }: Order, event: ReceivedRequest): boolean {
  const { method, headers, body, text } = event;
  const [type, label] = [typeOf(event), headers['content-type']];
  const fail = (message: string, received: unknown) => t.verify(false, payload, { message, received, operation });
  if (typeof type !== 'string') return fail('A request to the webhook is not JSON with an event.type.', body ?? text);
  if (!isDocumented(event)) return true;
  if (method !== 'POST') return fail(`${type} was not sent with POST.`, method);
  if (!/json/i.test(label ?? '')) return fail(`${type} is not labelled as JSON.`, label);
  // A contact may have no values. Where it has some, their own rule misses them.
  const conversation = { ...(valueAt(body, ['conversation']) as object), values: valuesOf(event) ?? {} };
  const [error] = t.run.schemaErrors(type.replace('on', 'Webhook'), { ...(body as object), conversation });
  if (error) return fail(`In ${type}, ${error.path.join('.')} ${error.message}.`, body);
  const about = valueAt(body, ['event', 'about']);
  return about === 'conversation'
    ? t.verify(true, payload)
    : fail(`In ${type}, event.about is not "conversation".`, about);
}

const namesAgent = rule({
  id: 'webhooks/names-agent',
  promise: "Each event names the token's agent.",
  pointer: `${schemas}/WebhookAgent`,
});
const contact = rule({
  id: 'webhooks/phone-and-values',
  promise: 'Each event has the `phone` and `values` with which its conversation was started.',
  pointer: `${schemas}/WebhookConversation`,
});
const bodyMerged = rule({
  id: 'webhooks/body-merged',
  promise: "The caller's `webhook.body` is merged into each event, and into no other caller's.",
  pointer: `${schemas}/WebhookObject/properties/body`,
});
const headersSent = rule({
  id: 'webhooks/headers-sent',
  promise: "The caller's `webhook.headers` come with each event, and with no other caller's.",
  pointer: `${schemas}/WebhookObject/properties/headers`,
});
export const payloadRules = [payload, namesAgent, contact, bodyMerged, headersSent];

/** Holds an event to what the caller gave. The target may add keys, but none that were given for another conversation. */
export function checkEcho(t: Context, order: Order, event: ReceivedRequest, agent: JsonObject, values?: JsonObject) {
  const [{ operation }, type] = [order, typeOf(event)];
  const { event: _event, agent: named, conversation, result: _result, ...merged } = event.body as JsonObject;
  const headers = order.headers && Object.entries(order.headers).map(([name, value]) => [name.toLowerCase(), value]);
  for (const [rule, subject, given, received] of [
    [contact, 'values', values, valuesOf(event)],
    [bodyMerged, 'webhook body', order.body, merged],
    [headersSent, 'webhook headers', headers && Object.fromEntries(headers), event.headers],
  ] as const) {
    const relevant = Object.entries(isObject(received) ? received : {}).filter(
      ([key, value]) => Object.hasOwn(given ?? {}, key) || isForeign(value, given),
    );
    if (!given && relevant.length === 0) continue;
    const message = `${type} does not have the ${subject} that the caller gave.`;
    t.expect.soft(Object.fromEntries(relevant), { rule, message, operation }).toEqual(asWritten(subject, given ?? {}));
  }

  const phone = valueAt(conversation, ['phone']);
  const otherPhone = { message: `${type} has another phone.`, operation, cause: 'phone' };
  if (phone !== undefined) t.expect.soft(phone, contact, otherPhone).toEqual(t.config.sandboxPhone);
  const known = ['id', 'public'].filter((key) => agent[key] !== undefined && valueAt(named, [key]) !== undefined);
  const holds = known.every((key) => String(agent[key]) === String(valueAt(named, [key])));
  const shown = { expected: { id: agent.id, public: agent.public }, received: named, operation };
  if (known.length > 0) t.verify(holds, `${type} names another agent.`, namesAgent, shown);
}
