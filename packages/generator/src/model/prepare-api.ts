import type { Api } from '@turnwise/openapi';
import { shield } from '../shield.ts';
import { splitByDirection } from './directions.ts';
import { type NamedApi, nameApi } from './name-api.ts';

/** The model as the plugins take it. With `keepSchemaNames`, the caller vouches that those are fit for TypeScript. */
export function prepareApi(api: Api, { keepSchemaNames = false } = {}): NamedApi {
  return splitByDirection(nameApi(shield(api), keepSchemaNames));
}
