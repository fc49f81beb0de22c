import { newAgent } from '../../directory/agent.ts';
import { newCredential } from '../../directory/credential.ts';
import { newProvider } from '../../directory/provider.ts';
import type { Ids } from '../../ports/ids.ts';
import type { Writer } from '../../ports/store.ts';
import type { SeedPorts } from '../../world/world.ts';
import { newConversation } from './conversations.ts';
import { setCredits } from './credits.ts';
import { agents, companies, conversations, credentials, newKey, providers } from './records.ts';
import type { CompanySettings, World } from './world-schema.ts';

/** What a company starts with unless its `credits` say otherwise. */
const DEFAULT_CREDITS = 1_000_000_000;

/** A company with a key and an agent. */
export function demoCompany(ids: Ids, name: string) {
  const tool = { name: 'opening_hours', description: 'Tells when we are open.', result: 'Weekdays, nine to five.' };
  return {
    id: ids.uuid(),
    name,
    keys: [{ token: newKey(ids) }],
    agents: [{ id: ids.uuid(), name: 'Assistant', instructions: `You help ${name}'s customers.`, tools: [tool] }],
  } as const satisfies CompanySettings;
}

export const demoWorld = (ids: Ids): World => ({
  companies: [demoCompany(ids, 'Harbour Books'), demoCompany(ids, 'Juniper Cycles')],
});

export async function seedWorld(db: Writer, world: World, ports: SeedPorts): Promise<void> {
  const createdAt = ports.clock.now();
  for (const company of world.companies) {
    const { id: tenantId, name = tenantId, credits = DEFAULT_CREDITS } = company;
    if (!(await db.get(companies, tenantId))) {
      await db.put(companies, { id: tenantId, name, createdAt });
      await setCredits(db, tenantId, credits);
    }
    for (const key of company.keys ?? []) await db.put(credentials, newCredential(tenantId, key, createdAt));
    for (const provider of company.providers ?? []) await db.put(providers, newProvider(ports, tenantId, provider));
    for (const agent of company.agents ?? []) await db.put(agents, newAgent(ports, tenantId, agent));
    for (const { id } of company.orphanConversations ?? []) {
      await db.put(conversations, newConversation(ports, { id, tenantId, agentId: null }));
    }
  }
}
