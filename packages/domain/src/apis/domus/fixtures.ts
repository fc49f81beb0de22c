import type { Ids } from '../../ports/ids.ts';
import type { ConfigContext, ListenerUrls } from '../../world/world.ts';
import { accessToken } from './caller.ts';
import type { Owner } from './records.ts';
import { demoFamily } from './world.ts';
import type { FamilySettings, World } from './world-schema.ts';

const TOKEN_MS = 365 * 24 * 3600 * 1000;

/** One tenant in the suite's config. The optional fields are set for the first tenant only. */
export interface TenantConfig extends Owner {
  token: string;
  expiredToken?: string;
  secondFamilyId?: string;
  relativeToken?: string;
  relativeUserId?: string;
  listenerFamilyId?: string;
}

export interface Config {
  tenants: [TenantConfig, TenantConfig];
}

/** Tokens are signed anew for each config, so this holds their users. */
export interface Fixtures {
  additions: World;
  tenants: [Owner & { secondFamilyId: string; relativeUserId: string; listenerFamilyId?: string }, Owner];
}

const usersOf = ({ members = [] }: FamilySettings): string[] => members.flatMap(({ userId }) => userId ?? []);

export function fixturesFor(world: World, ids: Ids, listeners: ListenerUrls | undefined): Fixtures {
  const additions: FamilySettings[] = [];
  const added = (family: FamilySettings) => {
    additions.push(family);
    return family;
  };
  const addUser = ({ id }: FamilySettings, nickname: string) => {
    const userId = ids.uuid();
    added({ id, members: [{ userId, nickname }] });
    return userId;
  };

  // A real or scripted model may fail or cost, so a family that has one is not taken. Tenants share no user.
  const plain = world.families.filter(({ assistant }) => assistant?.providerId === undefined);
  const first = plain[0] ?? added(demoFamily(ids, 'Demo family', 'Lisbon'));
  const strangers = (family: FamilySettings) => !usersOf(family).some((id) => usersOf(first).includes(id));
  const second = plain.slice(1).find(strangers) ?? added(demoFamily(ids, 'Other demo family', 'Toronto'));
  const [userId = addUser(first, 'Demo user'), relativeUserId = addUser(first, 'Demo relative')] = usersOf(first);
  const [secondUserId = addUser(second, 'Demo user')] = usersOf(second);

  const anotherFamily = (name: string, settings: Partial<FamilySettings> = {}) =>
    added({ id: ids.uuid(), name, members: [{ userId, nickname: 'Demo user' }], ...settings }).id;
  const extras = {
    relativeUserId,
    secondFamilyId: anotherFamily('Spare family'),
    ...(listeners && { listenerFamilyId: anotherFamily('Listener family', listenerAssistant(ids, listeners)) }),
  };
  return {
    additions: { families: additions },
    tenants: [
      { userId, familyId: first.id, ...extras },
      { userId: secondUserId, familyId: second.id },
    ],
  };
}

export function configFor({ tenants: [first, second] }: Fixtures, { keys, now }: ConfigContext): Config {
  const token = (userId: string) => accessToken(keys, userId, now + TOKEN_MS);
  const extras = {
    relativeToken: token(first.relativeUserId),
    expiredToken: accessToken(keys, first.userId, now - TOKEN_MS),
  };
  return {
    tenants: [
      { token: token(first.userId), ...first, ...extras },
      { token: token(second.userId), ...second },
    ],
  };
}

function listenerAssistant(ids: Ids, listeners: ListenerUrls): Partial<FamilySettings> {
  const providerId = ids.uuid();
  const engine = { kind: 'openai-compatible', baseUrl: listeners.model, apiKey: ids.hex(32) } as const;
  return { providers: [{ id: providerId, defaultModel: 'listener-default', engine }], assistant: { providerId } };
}
