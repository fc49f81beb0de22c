import { newAgent } from '../../directory/agent.ts';
import { newProvider } from '../../directory/provider.ts';
import type { Ids } from '../../ports/ids.ts';
import type { Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import type { SeedPorts } from '../../world/world.ts';
import { agents, canonical, families, type Member, members, ownerKey, providers } from './records.ts';
import type { FamilySettings, MemberSettings, World } from './world-schema.ts';

/** Two parents who can sign in, and a child who cannot. */
export function demoFamily(ids: Ids, name: string, location: string) {
  const brief = {
    task: { open: ['Book the dentist'] },
    calendar: { today: ['Swimming lesson at 17:00'] },
    shopping: { items: ['Oat milk', 'Apples'] },
  };
  return {
    id: ids.uuid(),
    name,
    location,
    members: [
      { userId: ids.uuid(), nickname: 'Mum', role: 'parent', birthday: '1987-04-12', location, brief },
      { userId: ids.uuid(), nickname: 'Dad', role: 'parent', birthday: '1985-09-30', location },
      { nickname: 'Junior', role: 'child', birthday: '2019-06-03' },
    ],
    assistant: { instructions: `You help ${name} to run their household.` },
  } as const satisfies FamilySettings;
}

export const demoWorld = (ids: Ids): World => ({
  families: [demoFamily(ids, 'The Harbour family', 'Lisbon'), demoFamily(ids, 'The Juniper family', 'Toronto')],
});

export async function seedWorld(db: Writer, world: World, ports: SeedPorts): Promise<void> {
  for (const family of world.families) await addFamily(db, ports, family);
}

/** Stores a family. To one that exists, it only adds members, providers and the assistant. */
export async function addFamily(db: Writer, ports: SeedPorts, settings: FamilySettings): Promise<void> {
  const { name = 'Family', location, locale, streamPauseMs, assistant } = settings;
  const id = canonical(settings.id);
  if (!(await db.get(families, id))) {
    await db.put(families, { id, name, location, locale, streamPauseMs, createdAt: ports.clock.now() });
  }
  for (const member of settings.members ?? []) await addMember(db, ports, id, member);
  for (const provider of settings.providers ?? []) await db.put(providers, newProvider(ports, id, provider));
  if (assistant) await db.put(agents, newAgent(ports, id, { ...assistant, id }));
}

/** Gives somebody a role in a family. With a `userId`, that user's access tokens open the family from now on. */
export async function addMember(
  db: Writer,
  { clock, ids }: Pick<Ports, 'clock' | 'ids'>,
  familyId: string,
  settings: MemberSettings,
): Promise<Member> {
  const roleId = ids.uuid();
  const userId = settings.userId && canonical(settings.userId);
  const id = userId ? ownerKey({ familyId, userId }) : roleId;
  const member = { ...settings, id, tenantId: familyId, roleId, userId, createdAt: clock.now() };
  await db.put(members, member);
  return member;
}
