import type { Ids } from '../../ports/ids.ts';
import type { ConfigContext } from '../../world/world.ts';
import { ABILITIES } from './abilities.ts';
import { rateWindowMs } from './rate-limit.ts';
import { newSupportToken } from './records.ts';
import { demoAgent } from './world.ts';
import type { SupportTokenSettings, TenantSettings, World } from './world-schema.ts';

// North America keeps 555-0100 to 555-0199 for fiction.
const SANDBOX_PHONE = '+12025550143';
const FIRST_FIXTURE_ID = 900_000_001;
const SPARE_TOKENS = 8;
const WEBHOOK_WAIT_MS = 20_000;

/** One tenant in the suite's config. The optional fields are set for the first tenant only. */
export interface TenantConfig {
  agentToken: string;
  supportToken: string;
  spareSupportTokens: string[];
  categoryId: number;
  revokedToken?: string;
  tokensWithout?: Record<string, string>;
}

export interface Config {
  tenants: [TenantConfig, TenantConfig];
  sandboxPhone: string;
  rateLimitWindowMs: number;
  webhookWaitMs: number;
}

export interface Fixtures {
  additions: World;
  tenants: Config['tenants'];
}

export function fixturesFor(world: World, ids: Ids): Fixtures {
  const additions: World = { tenants: [] };
  const freshId = unusedIds(world);
  const addToken = (id: number, settings: Omit<SupportTokenSettings, 'token'> = {}) => {
    const token = newSupportToken(ids, id);
    additions.tenants.push({ id, supportTokens: [{ token, ...settings }] });
    return token;
  };

  /** Takes what the tenant has, and adds what it lacks. An agent with a script or one channel is not taken. */
  const basics = ({ id, agents, supportTokens, categories }: TenantSettings): TenantConfig => {
    const agentToken = agents?.find(({ token, script, channelIds }) => token && !script && !channelIds)?.token;
    const support = supportTokens?.find(({ abilities, revoked }) => !abilities && !revoked);
    const [category] = categories ?? [];
    const spare = { agent: demoAgent(ids, freshId()), category: { id: freshId(), name: 'General' } };
    additions.tenants.push({
      id,
      agents: agentToken ? [] : [spare.agent],
      categories: category ? [] : [spare.category],
    });
    return {
      agentToken: agentToken ?? spare.agent.token,
      supportToken: support?.token ?? addToken(id),
      spareSupportTokens: Array.from({ length: SPARE_TOKENS }, () => addToken(id)),
      categoryId: (category ?? spare.category).id,
    };
  };

  const [first = { id: freshId() }, second = { id: freshId() }] = world.tenants;
  const without = (ability: string) =>
    addToken(first.id, { abilities: ABILITIES.filter((other) => other !== ability) });
  const extras = {
    revokedToken: addToken(first.id, { revoked: true }),
    tokensWithout: Object.fromEntries(ABILITIES.map((ability) => [ability, without(ability)])),
  };
  return { additions, tenants: [{ ...basics(first), ...extras }, basics(second)] };
}

export const configFor = ({ tenants }: Fixtures, { timeScale }: ConfigContext): Config => ({
  tenants,
  sandboxPhone: SANDBOX_PHONE,
  rateLimitWindowMs: rateWindowMs(timeScale),
  webhookWaitMs: WEBHOOK_WAIT_MS,
});

/** Numbers that no tenant, agent or category of the world has, far from those that an operator adds later. */
function unusedIds({ tenants }: World): () => number {
  const items = tenants.flatMap((tenant) => [tenant, ...(tenant.agents ?? []), ...(tenant.categories ?? [])]);
  const used = new Set(items.map(({ id }) => id));
  let last = FIRST_FIXTURE_ID - 1;
  return () => {
    do last++;
    while (used.has(last));
    return last;
  };
}
