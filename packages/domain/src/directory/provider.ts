import type { Engine } from '../ports/model.ts';
import { type Sealed, seal, unseal } from '../security/seal.ts';
import type { Ports } from '../services.ts';
import type { Owned } from './owned.ts';

/** A tenant's way to a model. The engine holds its key, so it is sealed. */
export interface Provider extends Owned {
  defaultModel: string;
  engine: Sealed<Engine>;
}

export interface ProviderSettings {
  id: string;
  defaultModel?: string;
  /** Default: the scripted engine. */
  engine?: Engine;
}

/** The model that answers a turn. */
export interface ModelChoice {
  engine: Engine;
  model: string;
}

const SCRIPTED: ModelChoice = { engine: { kind: 'scripted' }, model: 'scripted' };

export function newProvider(
  ports: Pick<Ports, 'keys' | 'ids' | 'clock'>,
  tenantId: string,
  { id, defaultModel = SCRIPTED.model, engine = SCRIPTED.engine }: ProviderSettings,
): Provider {
  return { id, tenantId, defaultModel, engine: seal(ports, engine), createdAt: ports.clock.now() };
}

/** The provider's engine with `model`, else its default model. Without a provider, the scripted engine. */
export function chooseModel(ports: Pick<Ports, 'keys'>, provider?: Provider, model?: string | null): ModelChoice {
  const engine = provider ? unseal(ports, provider.engine) : SCRIPTED.engine;
  return { engine, model: model || (provider?.defaultModel ?? SCRIPTED.model) };
}
