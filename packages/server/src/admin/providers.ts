import { type Agent, type Collection, type Engine, ofTenant, type Provider, unseal } from '@turnwise/domain';
import { UserError } from '@turnwise/files';
import type { Actions, AdminRequest, Fields, NewId, Row, Tenancy } from './admin-api.ts';
import { recordActions } from './record-actions.ts';

export function providerActions(
  tenancy: Tenancy,
  { providers, agents }: { providers: Collection<Provider>; agents: Collection<Agent> },
  newId: NewId,
): Actions {
  return recordActions(tenancy, {
    noun: 'provider',
    key: 'providers',
    collection: providers,
    newId,
    fieldsOf: ({ defaultModel, engine }, ports) => ({ defaultModel, engine: unseal(ports, engine) }),
    show: ({ defaultModel, engine }) => ({ defaultModel, ...showEngine(engine as Engine) }),
    merge,
    async onDelete(db, { id, tenantId }) {
      const user = (await db.find(agents, { keys: [ofTenant(tenantId)] })).find(({ providerId }) => providerId === id);
      if (user) throw new UserError(`The agent "${user.id}" uses this provider. Update or delete that agent first.`);
    },
  });
}

/** The flags for a URL and a key change those parts of the engine. */
function merge(old: Fields, { fields }: AdminRequest): Fields {
  const { baseUrl, apiKey, ...rest } = fields;
  const merged = { ...old, ...rest };
  if (baseUrl === undefined && apiKey === undefined) return merged;

  const engine = merged.engine as Engine | undefined;
  const before = engine?.kind === 'openai-compatible' ? engine : undefined;
  if (!before && baseUrl === undefined) throw new UserError('A key needs a model to go to. Give --base-url too.');
  const url = String(baseUrl ?? before?.baseUrl);
  if (before?.apiKey && apiKey === undefined && originOf(url) !== originOf(before.baseUrl)) {
    throw new UserError("The provider's key would go to another host. Give the key for it, with --api-key-env NAME.");
  }
  return { ...merged, engine: { kind: 'openai-compatible', baseUrl: url, apiKey: apiKey ?? before?.apiKey } };
}

const originOf = (url: string): string => (URL.canParse(url) ? new URL(url).origin : url);

function showEngine(engine: Engine): Row {
  if (engine.kind === 'scripted') return { engine: engine.kind };
  // A user, a password or a query may be a credential.
  const baseUrl = engine.baseUrl.replace(/\/\/[^/]*@/, '//').replace(/[?#].*/, '');
  return { engine: engine.kind, baseUrl, hasApiKey: Boolean(engine.apiKey) };
}
