import { $ } from '@hey-api/openapi-ts';
import { reachable } from '@turnwise/openapi';
import type { NamedApi } from '../model/name-api.ts';
import { builtInType } from '../model/payloads.ts';
import type { Schemas } from '../model/schemas.ts';
import type { PluginConfig } from './dsl.ts';
import { plainSchemas } from './plain-schemas.ts';

/** hey-api's own plugin, which writes a type for each named schema. `fileOf` says where. */
export function typesPlugin(
  fileOf: (name: string) => string,
  nameCase: 'preserve' | 'PascalCase' = 'preserve',
): PluginConfig {
  return {
    name: '@hey-api/typescript',
    definitions: { case: nameCase },
    '~hooks': { symbols: { getFilePath: ({ name }) => fileOf(name) } },
    '~resolvers': {
      string({ schema }) {
        const type = builtInType(schema.format);
        return type ? $.type(type) : undefined;
      },
    },
  };
}

/** An API's schemas and those made for its operations, ready for hey-api. */
export function schemasToRender(api: NamedApi, made: Schemas): Schemas {
  const forms = api.operations.map(({ body }) => body?.content['multipart/form-data']?.schema ?? {});
  const inForms = reachable(forms, api.schemas);
  return plainSchemas({ ...api.schemas, ...made }, inForms);
}
