import { newAgent } from '../../directory/agent.ts';
import { newCredential } from '../../directory/credential.ts';
import { newProvider } from '../../directory/provider.ts';
import type { Ids } from '../../ports/ids.ts';
import type { Writer } from '../../ports/store.ts';
import type { SeedPorts } from '../../world/world.ts';
import { actors, agents, credentials, documents, newId, newKey, projects, providers, users } from './records.ts';
import type { ProjectSettings, World } from './world-schema.ts';

/** A project with one of everything. */
export function demoProject(ids: Ids, name: string) {
  const providerId = newId(ids, 'aip');
  return {
    id: newId(ids, 'proj'),
    name,
    keys: [{ token: newKey(ids) }],
    providers: [{ id: providerId }],
    agents: [{ id: newId(ids, 'agt'), name: 'Assistant', instructions: `You help ${name}'s customers.`, providerId }],
    actors: [{ id: newId(ids, 'act'), name: 'Demo customer', type: 'human' }],
    documents: [{ id: newId(ids, 'doc'), content: `${name} is open on weekdays from nine to five.` }],
  } as const satisfies ProjectSettings;
}

export const demoWorld = (ids: Ids): World => ({
  projects: [demoProject(ids, 'Harbour Books'), demoProject(ids, 'Juniper Cycles')],
  users: [],
});

export async function seedWorld(db: Writer, world: World, ports: SeedPorts): Promise<void> {
  const createdAt = ports.clock.now();
  for (const project of world.projects) {
    const { id: tenantId, name = tenantId } = project;
    if (!(await db.get(projects, tenantId))) await db.put(projects, { id: tenantId, name, createdAt });
    for (const key of project.keys ?? []) await db.put(credentials, newCredential(tenantId, key, createdAt));
    for (const provider of project.providers ?? []) await db.put(providers, newProvider(ports, tenantId, provider));
    for (const agent of project.agents ?? []) await db.put(agents, newAgent(ports, tenantId, agent));
    for (const actor of project.actors ?? []) await db.put(actors, { ...actor, tenantId, createdAt });
    for (const document of project.documents ?? []) await db.put(documents, { ...document, tenantId, createdAt });
  }
  for (const user of world.users) await db.put(users, user);
}
