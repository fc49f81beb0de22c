import { $ } from '@hey-api/openapi-ts';
import { mapValues, reachable, renameReferences, type Schema, schemasOf } from '@turnwise/openapi';
import { basePathOf } from '../model/base-path.ts';
import type { NamedApi } from '../model/name-api.ts';
import { withoutDiscriminators } from '../server/discriminators.ts';
import { assertionsOf, planRoutes } from '../server/routes.ts';
import { importedType, literal, type PluginConfig, plugin } from './dsl.ts';

/** The router's references are in ASCII. */
const toKey = (name: string): string => name.replace(/\W/g, (letter) => `-${letter.charCodeAt(0).toString(16)}`);

/** Writes the route table and `createRouter`, on what `operationsPlugin` has written. */
export function createRouterPlugin(api: NamedApi, name: string, runtime: string): PluginConfig {
  const write = (schema: Schema) => renameReferences(assertionsOf(withoutDiscriminators(schema)), toKey);
  const used = reachable(
    api.operations.flatMap((operation) => schemasOf(operation)),
    api.schemas,
  );
  const schemas = Object.entries(api.schemas).filter(([key]) => used.has(key));
  const table = {
    name,
    basePath: basePathOf(api),
    routes: planRoutes(api.operations, api.schemas, write),
    schemas: Object.fromEntries(schemas.map(([key, schema]) => [toKey(key), write(schema)])),
    securitySchemes: mapValues(api.securitySchemes, ({ description: _, ...scheme }) => scheme),
  };

  return plugin('create-router', 'server', (instance) => {
    const operations = () => $.type(instance.referenceSymbol({ tool: 'turnwise', resource: 'Operations' }));
    const imported = (type: string) => importedType(instance, runtime, type);
    const [handlers, routes] = [instance.symbol('Handlers'), instance.symbol('table')];
    instance.node($.const(routes).type(imported('RouteTable').generic(operations())).assign(literal(table)));
    instance.node(
      $.type
        .alias(handlers)
        .export()
        .doc('The handlers that have been written so far. `Caller` is what `authenticate` returns.')
        .generic('Caller', (caller) => caller.default('undefined'))
        .type(imported('ApiHandlers').generics(operations(), 'Caller')),
    );
    instance.node(
      $.func(instance.symbol('createRouter'))
        .export()
        .doc('Makes an Express router that validates requests and responses. A handler that is left out answers 501.')
        .generic('Caller', (caller) => caller.default('undefined'))
        .param('handlers', (param) => param.type($.type(handlers).generic('Caller')))
        .param('options', (param) => param.optional().type(imported('ApiRouterOptions').generic('Caller')))
        .returns(imported('Router'))
        .do(
          $(instance.symbol('createApiRouter', { external: runtime }))
            .call($(routes), 'handlers', 'options')
            .return(),
        ),
    );
  });
}
