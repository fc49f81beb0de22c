import { isObject, type JsonObject, valueAt } from '../../../contract/json.ts';
import type { VelentsTrial } from '../types.ts';

/** WhatsApp and voice. */
const documentedChannels = [2, 3];

/** What the target says of a tenant's agent. Other scenarios judge that answer, and a fault in it stops nothing here. */
export async function agentOf(t: VelentsTrial, tenant: number): Promise<JsonObject> {
  const read = async (): Promise<unknown> => (await t.call('getAgent', { tenant, unjudged: true })).body;
  const data = valueAt((await t.trail.aside(() => t.shared(`agent ${tenant}`, read))).value, ['data']);
  return isObject(data) ? data : {};
}

/** The documented channels that the agent has. It may refuse the others. */
export async function channelsOf(t: VelentsTrial, tenant: number): Promise<number[]> {
  const { channel_ids: listed } = await agentOf(t, tenant);
  if (!Array.isArray(listed) || listed.length === 0) return documentedChannels.slice(0, 1);
  const usable = documentedChannels.filter((channel) => listed.map(Number).includes(channel));
  return usable.length > 0 ? usable : t.inapplicable('The agent has neither WhatsApp nor voice among its channels.');
}
