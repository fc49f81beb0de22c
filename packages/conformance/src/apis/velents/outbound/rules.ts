import { rule } from '../../../engine/rule.ts';

const schemas = '#/components/schemas';

export const outbound = {
  doubtfulRefused: rule({
    id: 'velents/outbound/channel-and-phone-checked',
    promise: 'A channel other than 2 or 3 is refused, and so is a phone that is not E.164.',
    pointer: `${schemas}/DispatchRequest`,
    severity: 'warning',
  }),
  oneConversation: rule({
    id: 'velents/outbound/one-conversation',
    harm: 'data',
    promise: 'A dispatch starts one conversation.',
    operation: 'dispatch',
  }),
  onePerRow: rule({
    id: 'velents/outbound/one-conversation-per-row',
    harm: 'data',
    promise: 'Each row of a batch gets a conversation of its own.',
    operation: 'createBatch',
  }),
  refusalStartsNothing: rule({
    id: 'velents/outbound/refusal-starts-nothing',
    harm: 'data',
    promise: 'A refused dispatch or batch starts no conversation.',
    pointer: '#/paths',
    perOperation: true,
  }),
};

export const webhooks = {
  payload: rule({
    id: 'velents/webhooks/payload',
    promise: 'Each event is a JSON POST with the documented payload.',
    pointer: `${schemas}/WebhookEvent`,
  }),
  started: rule({
    id: 'velents/webhooks/started-once-and-first',
    promise: '`onStarted` comes once, before every other event of its conversation.',
    pointer: `${schemas}/WebhookStarted`,
  }),
  ended: rule({
    id: 'velents/webhooks/ended-once-and-last',
    promise: '`onEnded` comes once, after every other event of its conversation.',
    pointer: `${schemas}/WebhookEnded`,
  }),
  exchanges: rule({
    id: 'velents/webhooks/message-per-exchange',
    promise: '`onMessage` comes once for each exchange of the final history, in its order.',
    pointer: `${schemas}/WebhookMessage`,
  }),
  updates: rule({
    id: 'velents/webhooks/update-per-extraction',
    promise: '`onUpdate` comes when something new was extracted, and `onEnded` has all of it.',
    pointer: `${schemas}/WebhookUpdate`,
  }),
  agent: rule({
    id: 'velents/webhooks/names-agent',
    promise: "Each event names the token's agent.",
    pointer: `${schemas}/WebhookAgent`,
  }),
  contact: rule({
    id: 'velents/webhooks/phone-and-values',
    promise: 'Each event has the `phone` and `values` with which its conversation was started.',
    pointer: `${schemas}/WebhookConversation`,
  }),
  body: rule({
    id: 'velents/webhooks/body-merged',
    promise: "The caller's `webhook.body` is merged into each event, and into no other caller's.",
    pointer: `${schemas}/WebhookObject/properties/body`,
  }),
  headers: rule({
    id: 'velents/webhooks/headers-sent',
    promise: "The caller's `webhook.headers` come with each event, and with no other caller's.",
    pointer: `${schemas}/WebhookObject/properties/headers`,
  }),
};
