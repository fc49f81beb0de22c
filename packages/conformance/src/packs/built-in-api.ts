import type { Contract } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import { resourceScenarios } from '../laws/scenarios.ts';
import { transitionsOf } from '../laws/states.ts';
import type { Model } from '../resources/resource.ts';
import { modelOf } from './model-of.ts';
import type { Pack } from './pack.ts';
import { bookOf, withPack } from './with-pack.ts';

/** Where a tenant's entry in the config has its credentials. */
export type Identity = Pick<Api, 'tokenField' | 'tenantHeaders'>;

/** The API that one of the packs which come with Turnwise describes. The client keeps it within a run's settings. */
export function builtInApi(pack: Pack, contract: Contract, identity: Identity, disposable = false): Api {
  const bare: Api = {
    ...identity,
    name: pack.name,
    contract,
    scenarios: [],
    transitions: [],
    describes: () => true,
    fields: {},
    credentials: [],
    refusals: { invalid: [], credentials: [] },
    footprint: { kinds: {}, creates: () => undefined, made: () => [] },
    preflight: async () => {},
  };
  const book = bookOf(bare);
  let known: Model | undefined;
  const model = (): Model =>
    (known ??= modelOf(contract, [pack], { write: true, disposable, excluded: () => false }, book));
  const api = withPack(bare, pack, model, book);
  const declared = pack.resources ? model().resources.filter((resource) => resource.declared) : [];
  return {
    ...api,
    // A sequence's first walk has to come before the laws, which cost more to repeat once a lag of reads is known.
    scenarios: [...api.scenarios, ...declared.flatMap((resource) => resourceScenarios(model(), resource))],
    transitions: [...api.transitions, ...declared.flatMap(transitionsOf)],
  };
}
