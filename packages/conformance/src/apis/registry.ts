import { type ApiName, apiNames } from '../config/api-names.ts';
import { identities } from '../config/apis/identities.ts';
import { contractOf } from '../contract/built-in.ts';
import type { Api } from '../engine/api.ts';
import { builtInApi } from '../packs/built-in-api.ts';
import type { Pack } from '../packs/pack.ts';
import domus from './domus/index.ts';
import elva from './elva/index.ts';
import soat from './soat/index.ts';
import velents from './velents/index.ts';

export const builtInPacks: Record<ApiName, Pack> = { elva, soat, velents, domus };

/** A built-in API for one run. Its laws learn as they go, so no two runs share one. */
export function compileBuiltIn(name: ApiName, disposable = false): Api {
  return builtInApi(builtInPacks[name], contractOf(name), identities[name], disposable);
}

/** The built-in APIs, for what only reads their rules. Each is compiled when it is first asked for. */
export const registry = {} as Record<ApiName, Api>;
for (const name of apiNames) {
  let api: Api | undefined;
  Object.defineProperty(registry, name, { enumerable: true, get: () => (api ??= compileBuiltIn(name)) });
}
