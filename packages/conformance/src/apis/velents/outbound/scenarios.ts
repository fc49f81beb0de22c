import type { JsonObject } from '../../../contract/json.ts';
import { wire, written } from '../../../engine/shared-rules.ts';
import { dealJsonMaps, denseText } from '../../../engine/values.ts';
import type { VelentsScenario, VelentsTrial } from '../types.ts';
import { follow } from './follow.ts';
import { outbound, webhooks } from './rules.ts';
import { type Order, start } from './start.ts';

const webhookRules = [...Object.values(webhooks), written.keys];

const plainValues = (t: VelentsTrial): JsonObject => ({ order_id: t.mark() });
const maps = dealJsonMaps();
const halves = [maps(), maps()];
const everyValue = (t: VelentsTrial): JsonObject => Object.assign({}, ...halves.map((half) => t.draw(half)));
const richValues = (t: VelentsTrial): JsonObject => ({
  ...plainValues(t),
  company_name: t.draw(denseText),
  ...everyValue(t),
});

/** None of these keys is one of an event's own, since which of the two would win is open. */
const extras = (t: VelentsTrial): Pick<Order, 'body' | 'headers'> => ({
  body: { campaignRef: t.mark(), attempt: 0, test_only: false, details: everyValue(t) },
  headers: { 'X-Turnwise-Ref': t.mark(), Authorization: `Bearer ${t.mark()}`, 'x-turnwise-list': 'a=1; B="2, 3"' },
});

/** With no listener, all that can be seen of an order is that it is accepted. */
function ordering(
  id: string,
  order: (t: VelentsTrial) => Order | undefined,
  rules = [outbound.oneConversation],
): VelentsScenario {
  return {
    id: `outbound/${id}`,
    rules: [wire.validAccepted, ...rules, ...webhookRules],
    async run(t) {
      const given = order(t);
      if (!given) return;
      if (!t.session.listeners.webhook) await start(t, given);
      await follow(t, given);
    },
  };
}

export const outboundScenarios: VelentsScenario[] = [
  ordering('dispatch', (t) => ({ operation: 'dispatch', tenant: 0, contacts: [richValues(t)], ...extras(t) })),
  ordering(
    'batch',
    (t) => ({
      operation: 'createBatch',
      tenant: 0,
      contacts: [{ ...richValues(t), first_only: t.mark() }, undefined, plainValues(t)],
      ...extras(t),
    }),
    [outbound.onePerRow],
  ),
  // Another agent, the other channel and no extras, to show what is left over from other orders.
  ordering('bare', (t) => ({
    operation: 'dispatch',
    tenant: t.target.tenants[1]?.agentToken ? 1 : 0,
    voice: true,
    contacts: [undefined],
  })),
  ordering(
    'large-batch',
    (t) => {
      if (!t.target.disposable) return undefined;
      const contacts = Array.from({ length: 27 }, () => plainValues(t));
      return { operation: 'createBatch', tenant: 0, voice: true, contacts };
    },
    [outbound.onePerRow],
  ),
];
