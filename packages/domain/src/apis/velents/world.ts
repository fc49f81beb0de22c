import { newAgent } from '../../directory/agent.ts';
import { newCredential } from '../../directory/credential.ts';
import type { Ids } from '../../ports/ids.ts';
import type { Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { ABILITIES } from './abilities.ts';
import { MEDIA } from './outbound/media.ts';
import { agents, credentials, newAgentToken, newSupportToken, type Tenant, tenants } from './records.ts';
import type { AgentSettings, SupportTokenSettings, TenantSettings, World } from './world-schema.ts';

type Stamps = Pick<Ports, 'keys' | 'ids' | 'clock'>;

export const demoAgent = (ids: Ids, id: number) => ({
  id,
  name: 'Delivery assistant',
  token: newAgentToken(ids),
  valueKeys: ['company_name', 'order_id', 'customer_name'],
});

export function demoWorld(ids: Ids): World {
  const tenant = (id: number, name: string): TenantSettings => ({
    id,
    name,
    categories: [{ id, name: 'Orders' }],
    agents: [demoAgent(ids, id)],
    supportTokens: [{ token: newSupportToken(ids, id) }],
  });
  return { tenants: [tenant(1, 'Harbour Books'), tenant(2, 'Juniper Cycles')] };
}

/** Stores a world. A tenant that exists keeps its name, and gains the categories, agents and tokens given. */
export async function seedWorld(db: Writer, world: World, stamps: Stamps): Promise<void> {
  for (const settings of world.tenants) {
    const known = (await db.get(tenants, String(settings.id))) ?? newTenant(settings, stamps.clock.now());
    const tenant = { ...known, categories: [...known.categories, ...(settings.categories ?? [])] };
    await db.put(tenants, tenant);
    for (const agent of settings.agents ?? []) await addAgent(db, stamps, tenant, agent);
    for (const token of settings.supportTokens ?? []) await addSupportToken(db, stamps, tenant.id, token);
  }
}

function newTenant({ id, name = `Tenant ${id}`, subdomain }: TenantSettings, createdAt: number): Tenant {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [`tenant-${id}`];
  return { id: String(id), name, subdomain: subdomain ?? words.join('-'), categories: [], createdAt };
}

/** Stores an agent, and its token if it has one. */
export async function addAgent(db: Writer, stamps: Stamps, tenant: Tenant, settings: AgentSettings): Promise<void> {
  const { id, name = `Agent ${id}`, token, channelIds = [...MEDIA.keys()], valueKeys = [], script } = settings;
  const agent = newAgent(stamps, tenant.id, { id: String(id), name });
  const publicName = `${tenant.subdomain.replaceAll('-', '_')}_Agent_${id}`;
  await db.put(agents, { ...agent, publicName, channelIds, valueKeys: [...new Set(valueKeys)], script });
  if (token) await db.put(credentials, { ...newCredential(tenant.id, { token }, agent.createdAt), agentId: agent.id });
}

/** Stores a support token. It has every ability, unless some are named. */
export function addSupportToken(
  db: Writer,
  { clock }: Pick<Ports, 'clock'>,
  tenantId: string,
  { abilities = ABILITIES, ...key }: SupportTokenSettings,
): Promise<void> {
  return db.put(credentials, { ...newCredential(tenantId, key, clock.now()), abilities: [...new Set(abilities)] });
}
