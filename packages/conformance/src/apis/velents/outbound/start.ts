import type { JsonObject } from '../../../contract/json.ts';
import type { Call } from '../../../engine/exchange.ts';
import { wire } from '../../../engine/shared-rules.ts';
import type { OutboundOperation } from '../operations.ts';
import { outboundSubject } from '../transitions.ts';
import type { VelentsTrial } from '../types.ts';
import { channelsOf } from './agent.ts';

/** What a dispatch or a batch asks for. Every contact is the sandbox number. */
export interface Order {
  operation: OutboundOperation;
  tenant: number;
  /** Each contact's `values`. */
  contacts: (JsonObject | undefined)[];
  /** Whether to take voice, if the agent has both channels. */
  voice?: boolean;
  body?: JsonObject;
  headers?: Record<string, string>;
}

export async function requestFor(t: VelentsTrial, order: Order, link?: string): Promise<Call & { body: JsonObject }> {
  const { operation, tenant, contacts, voice, body, headers } = order;
  const phone = t.need(t.target.sandboxPhone, 'sandboxPhone');
  const rows = contacts.map((values) => ({ phone, values }));
  return {
    tenant,
    body: {
      channel_id: (await channelsOf(t, tenant)).at(voice ? -1 : 0),
      ...(operation === 'dispatch' ? rows[0] : { name: t.mark(), rows }),
      webhook: link === undefined ? undefined : { link, body, headers },
    },
  };
}

/** Sends an order, which has to be accepted. A target may refuse to call a private address, which is no finding. */
export async function start(t: VelentsTrial, order: Order, link?: string): Promise<void> {
  const { operation } = order;
  const request = await requestFor(t, order, link);
  await t.through([outboundSubject, 'none', operation, 'accepted'], async () => {
    const { ok, status } = await t.call(operation, request);
    if (!ok && link !== undefined && (await t.trail.aside(() => refusesOnlyLink(t, order))).value)
      t.skip("The target refuses the webhook listener's URL. Set listeners.webhook.publicUrl.");
    const message = `${operation} refused a valid request with ${status}.`;
    if (!t.check(wire.validAccepted, ok, { message, operation })) t.stop();
  });
}

async function refusesOnlyLink(t: VelentsTrial, { operation, tenant, voice }: Order): Promise<boolean> {
  const isAccepted = async (link?: string): Promise<boolean> =>
    (await t.call(operation, await requestFor(t, { operation, tenant, voice, contacts: [undefined] }, link))).ok;
  return !(await isAccepted(t.listener('webhook').open().url)) && isAccepted();
}
