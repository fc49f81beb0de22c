import type { Ids } from '../../ports/ids.ts';
import { signJwt } from '../../security/jwt.ts';
import type { ConfigContext, ListenerUrls } from '../../world/world.ts';
import { newId, newKey } from './records.ts';
import { demoProject } from './world.ts';
import type { ProjectSettings, World } from './world-schema.ts';

const JWT_SECONDS = 365 * 24 * 3600;

/** One tenant in the suite's config. The optional fields are set for the first tenant only. */
export interface TenantConfig {
  token: string;
  projectId: string;
  aiProviderId: string;
  agentId: string;
  actorId: string;
  documentId: string;
  jwt: string;
  multiProjectJwt?: string;
  secondProjectId?: string;
  expiredJwt?: string;
  revokedToken?: string;
  listenerProviderId?: string;
  listenerProviderModel?: string;
  listenerAgentId?: string;
  listenerHttpTool?: string;
  listenerClientTool?: string;
}

export interface Config {
  tenants: [TenantConfig, TenantConfig];
}

/** JWTs are signed anew for each config, so this holds their users. */
type TenantFixtures = Omit<TenantConfig, 'jwt'> & { userId: string; multiProjectUserId?: string };

export interface Fixtures {
  additions: World;
  tenants: [TenantFixtures, TenantFixtures];
}

export function fixturesFor(world: World, ids: Ids, listeners: ListenerUrls | undefined): Fixtures {
  const additions: World = { projects: [], users: [] };
  const addUser = (...projectIds: string[]) => {
    const id = newId(ids, 'usr');
    additions.users.push({ id, projectIds });
    return id;
  };
  const tenantFor = (project: ProjectSettings = { id: newId(ids, 'proj') }): TenantFixtures => ({
    ...basics(project, ids, additions),
    userId: addUser(project.id),
  });
  const first = tenantFor(world.projects[0]);
  const second = tenantFor(world.projects[1]);

  const revokedToken = newKey(ids);
  const spare = { id: newId(ids, 'proj'), name: 'Spare project' };
  additions.projects.push(spare, { id: first.projectId, keys: [{ token: revokedToken, revoked: true }] });
  const extras = {
    revokedToken,
    secondProjectId: spare.id,
    multiProjectUserId: addUser(first.projectId, spare.id),
    ...(listeners && listenerFixtures(first.projectId, ids, listeners, additions)),
  };
  return { additions, tenants: [{ ...first, ...extras }, second] };
}

export function configFor({ tenants: [first, second] }: Fixtures, { keys, now }: ConfigContext): Config {
  const jwt = (sub: string, seconds = JWT_SECONDS) =>
    signJwt(keys, { aud: 'soat', sub, exp: Math.floor(now / 1000) + seconds });
  const show = ({ userId, multiProjectUserId, ...tenant }: TenantFixtures): TenantConfig => ({
    ...tenant,
    jwt: jwt(userId),
    ...(multiProjectUserId && { multiProjectJwt: jwt(multiProjectUserId), expiredJwt: jwt(userId, -JWT_SECONDS) }),
  });
  return { tenants: [show(first), show(second)] };
}

/** Takes what the project has, and adds what it lacks. A real or scripted model may fail or cost, so it is not taken. */
function basics(project: ProjectSettings, ids: Ids, additions: World): Omit<TenantConfig, 'jwt'> {
  const demo = demoProject(ids, project.name ?? 'Demo project');
  const key = project.keys?.find(({ revoked }) => !revoked);
  const provider = project.providers?.find(({ engine }) => !engine);
  const agent = project.agents?.find(({ providerId }) => providerId === undefined || providerId === provider?.id);
  const [actor] = project.actors ?? [];
  const [document] = project.documents ?? [];
  const aiProviderId = (provider ?? demo.providers[0]).id;
  additions.projects.push({
    id: project.id,
    name: demo.name,
    keys: key ? [] : demo.keys,
    providers: provider ? [] : demo.providers,
    agents: agent ? [] : [{ ...demo.agents[0], providerId: aiProviderId }],
    actors: actor ? [] : demo.actors,
    documents: document ? [] : demo.documents,
  });
  return {
    token: (key ?? demo.keys[0]).token,
    projectId: project.id,
    aiProviderId,
    agentId: (agent ?? demo.agents[0]).id,
    actorId: (actor ?? demo.actors[0]).id,
    documentId: (document ?? demo.documents[0]).id,
  };
}

function listenerFixtures(projectId: string, ids: Ids, listeners: ListenerUrls, additions: World) {
  const fixtures = {
    listenerProviderId: newId(ids, 'aip'),
    listenerProviderModel: 'listener-default',
    listenerAgentId: newId(ids, 'agt'),
    listenerHttpTool: 'look_up',
    listenerClientTool: 'ask_client',
  };
  const engine = { kind: 'openai-compatible', baseUrl: listeners.model, apiKey: ids.hex(32) } as const;
  const tools = [
    { name: fixtures.listenerHttpTool, description: 'Looks a thing up.', http: { url: `${listeners.tool}/soat` } },
    { name: fixtures.listenerClientTool, description: 'Asks the client.' },
  ];
  additions.projects.push({
    id: projectId,
    providers: [{ id: fixtures.listenerProviderId, defaultModel: fixtures.listenerProviderModel, engine }],
    agents: [{ id: fixtures.listenerAgentId, name: 'Listener', providerId: fixtures.listenerProviderId, tools }],
  });
  return fixtures;
}
