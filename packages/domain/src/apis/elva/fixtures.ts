import type { Ids } from '../../ports/ids.ts';
import type { ConfigContext, ListenerUrls } from '../../world/world.ts';
import { newKey } from './records.ts';
import { turnLimitMs } from './send-message.ts';
import { demoCompany } from './world.ts';
import type { CompanySettings, World } from './world-schema.ts';

/** One tenant in the suite's config. The optional fields are set for the first tenant only. */
export interface TenantConfig {
  token: string;
  agentId: string;
  revokedToken?: string;
  noCreditsToken?: string;
  noCreditsAgentId?: string;
  orphanConversationId?: string;
  listenerAgentId?: string;
  listenerAgentPrompt?: string;
}

export interface Config {
  tenants: [TenantConfig, TenantConfig];
  turnLimitMs: number;
}

export interface Fixtures extends Pick<Config, 'tenants'> {
  additions: World;
}

export function fixturesFor(world: World, ids: Ids, listeners: ListenerUrls | undefined): Fixtures {
  // A balance that the world file sets is not the suite's to spend.
  const funded = world.companies.filter(({ credits }) => credits === undefined);
  const [one = { id: ids.uuid() }, two = { id: ids.uuid() }] = funded;
  const additions: World = { companies: [] };
  const first = basics(one, ids, additions);
  const second = basics(two, ids, additions);

  const broke = { ...demoCompany(ids, 'Empty Pockets'), credits: 0 };
  const extras = {
    revokedToken: newKey(ids),
    noCreditsToken: broke.keys[0].token,
    noCreditsAgentId: broke.agents[0].id,
    orphanConversationId: ids.uuid(),
    ...(listeners && listenerFixtures(one.id, ids, listeners, additions)),
  };
  additions.companies.push(broke, {
    id: one.id,
    keys: [{ token: extras.revokedToken, revoked: true }],
    orphanConversations: [{ id: extras.orphanConversationId }],
  });
  return { additions, tenants: [{ ...first, ...extras }, second] };
}

export const configFor = ({ tenants }: Fixtures, { timeScale }: ConfigContext): Config => ({
  tenants,
  turnLimitMs: turnLimitMs(timeScale),
});

/** Takes what the company has, and adds what it lacks. An agent with a provider may fail or cost, so it is not taken. */
function basics(company: CompanySettings, ids: Ids, additions: World): TenantConfig {
  const demo = demoCompany(ids, company.name ?? 'Demo company');
  const key = company.keys?.find(({ revoked }) => !revoked);
  const agent = company.agents?.find(({ providerId }) => providerId === undefined);
  additions.companies.push({ ...demo, id: company.id, keys: key ? [] : demo.keys, agents: agent ? [] : demo.agents });
  return { token: (key ?? demo.keys[0]).token, agentId: (agent ?? demo.agents[0]).id };
}

function listenerFixtures(companyId: string, ids: Ids, listeners: ListenerUrls, additions: World) {
  const engine = { kind: 'openai-compatible', baseUrl: listeners.model, apiKey: ids.hex(32) } as const;
  const provider = { id: ids.uuid(), defaultModel: 'listener-default', engine };
  const instructions = 'You are the agent that the conformance suite listens to.';
  const agent = { id: ids.uuid(), name: 'Listener', instructions, providerId: provider.id };
  additions.companies.push({ id: companyId, providers: [provider], agents: [agent] });
  return { listenerAgentId: agent.id, listenerAgentPrompt: instructions };
}
