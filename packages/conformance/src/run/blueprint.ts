import { UserError } from '@turnwise/files';
import { compileBuiltIn } from '../apis/registry.ts';
import { apiNames, isBuiltIn, slugOf } from '../config/api-names.ts';
import type { ApiEntry, Config } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import { type Blueprint, compileApi } from '../packs/compile.ts';
import { loadPack } from '../packs/load.ts';
import { forVersion } from '../packs/newer-version/index.ts';
import { type Pack, sourceOf } from '../packs/pack.ts';
import { validatePack } from '../packs/validate-pack.ts';
import { exclusionOf } from './exclusion.ts';
import { fetchContract } from './fetch-contract.ts';
import type { Connection } from './sessions.ts';

/** An API's entry in a config, which needs no URL or credentials here. A pack is a file, or is loaded already. */
export type Description = Partial<Omit<ApiEntry, 'packs'>> & { packs?: (string | Pack)[] };

/** The rest of the config, and how a document at a URL is fetched. */
export type Surroundings = Pick<Config, 'network' | 'limits'> & Connection;

/** Loads all that describes an API. With no `name`, it is called after its pack or its document's title. */
export async function blueprintOf(
  name: string | undefined,
  entry: Description,
  surroundings: Surroundings = {},
): Promise<Blueprint> {
  const packs = await loadPacks(entry.packs);
  const builtIn =
    name !== undefined && isBuiltIn(name) && !entry.generic ? compileBuiltIn(name, entry.disposable) : undefined;
  const sources = [...new Set([entry.spec ?? packs.flatMap(({ spec = [] }) => spec)].flat())];
  const contract = sources.length > 0 ? await fetchContract(sources, entry, surroundings) : builtIn?.contract;
  const called = name ?? packs[0]?.name ?? slugOf(contract?.title ?? '');
  if (!contract) {
    throw new UserError(
      `${called} has no document. Give --spec FILE, or "spec" in its pack or under apis.${called}. Only ${apiNames.join(', ')} need none.`,
    );
  }
  const judged = builtIn && sources.length > 0 ? forVersion(builtIn, contract) : { builtIn, contract };
  return {
    ...judged,
    name: called,
    packs,
    write: (entry.write ?? builtIn !== undefined) && !surroundings.limits?.readOnly,
    disposable: entry.disposable ?? false,
    excluded: exclusionOf([judged.contract], entry),
  };
}

/** The API of a blueprint, with the bounds that the client keeps whatever a scenario asks for. */
export function apiOf(blueprint: Blueprint): Api {
  return { ...compileApi(blueprint), readOnly: !blueprint.write, excluded: blueprint.excluded };
}

export async function loadPacks(packs: (string | Pack)[] = []): Promise<Pack[]> {
  const loaded: Pack[] = [];
  for (const pack of new Set(packs))
    loaded.push(typeof pack === 'string' ? await loadPack(pack) : validatePack(pack, sourceOf(pack)));
  return loaded;
}
