import { $ } from '@hey-api/openapi-ts';
import { mapValues } from '@turnwise/openapi';
import { planScheme } from '../client/security.ts';
import { basePathOf } from '../model/base-path.ts';
import type { NamedApi } from '../model/name-api.ts';
import { Constant, importedType, literal, type PluginConfig, plugin } from './dsl.ts';

/** Writes `createClient` and `isApiError`, on what `methodsPlugin` has written. */
export function createClientPlugin(api: NamedApi, name: string, runtime: string): PluginConfig {
  return plugin('create-client', 'client', (instance) => {
    const written = (resource: string) => instance.referenceSymbol({ tool: 'turnwise', resource });
    const imported = (value: string) => $(instance.symbol(value, { external: runtime }));
    const [client, options] = [instance.symbol('Client'), instance.symbol('ClientOptions')];
    const schemes = Object.keys(api.securitySchemes).map((scheme) => $.type.literal(scheme));
    const table = {
      name,
      basePath: basePathOf(api),
      securitySchemes: mapValues(api.securitySchemes, (scheme, key) => planScheme(key, scheme)),
      operations: new Constant(written('operations')),
    };

    const clientType = $.type.and($.type(written('Methods')), importedType(instance, runtime, 'RawRequests'));
    instance.node($.type.alias(client).export().doc('What `createClient` makes.').type(clientType));
    const optionsType = importedType(instance, runtime, 'ApiClientOptions').generic(
      schemes.length > 0 ? $.type.or(...schemes) : 'never',
    );
    instance.node($.type.alias(options).export().doc('The options of `createClient`.').type(optionsType));
    instance.node(
      $.func(instance.symbol('createClient'))
        .export()
        .doc('Makes a client that has one method for each operation.')
        .param('options', (param) => param.type($.type(options)))
        .returns($.type(client))
        .do(
          imported('createApiClient')
            .call(literal(table), 'options')
            .generic($.type(written('Methods')))
            .return(),
        ),
    );
    instance.node(
      $.const(instance.symbol('isApiError'))
        .export()
        .doc(
          'Whether this API answered with a JSON error, and if given, for this operation and status. It types `body`.',
        )
        .type(importedType(instance, runtime, 'ApiErrorGuard').generic($.type(written('ErrorBodies'))))
        .assign(imported('apiErrorGuard').call($.literal(name))),
    );
  });
}
