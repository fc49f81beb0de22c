import type { OperationTypes, Parameter, ResponseSpec, Schema } from '@turnwise/domain';
import type { ServedRoute } from '../http/served-route.ts';
import { bodyParser } from './body-parser.ts';
import { type Prepare, schemaPreparer } from './prepare-schema.ts';
import type { RouteTable, TableRoute } from './route-table.ts';
import { Shape } from './shape.ts';
import { isPlain, styledParameterReader } from './styled-parameters.ts';

/** A table's routes as the server takes them, under `basePath` in place of the table's own. */
export function prepareRoutes<Operations extends OperationTypes>(
  table: RouteTable<Operations>,
  basePath = table.basePath ?? '',
): ServedRoute[] {
  const { schemas = {}, securitySchemes = {} } = table;
  const forRequest = schemaPreparer(schemas, 'readOnly');
  const forResponse = schemaPreparer(schemas, 'writeOnly');
  const prepared = <T extends { schema: Schema }>(holder: T) => ({ ...holder, schema: forRequest(holder.schema) });
  const shaped = <T extends { schema: Schema }>(holder: T) => ({
    ...prepared(holder),
    shape: new Shape([holder.schema], schemas),
  });
  const keysInQuery = Object.values(securitySchemes).flatMap((key) => (key.in === 'query' ? [key.name ?? ''] : []));
  const withoutSlash = (path = '') => path.replace(/\/$/, '');

  function prepareRoute(route: TableRoute): ServedRoute {
    const { body, parameters } = route;
    const path = withoutSlash(basePath) + route.path.slice(withoutSlash(table.basePath).length);
    const plain = parameters.filter(isPlain).map(prepared) as Parameter[];
    const styled = parameters.filter((parameter) => !isPlain(parameter)).map(shaped);
    const plainInQuery = plain.filter((parameter) => parameter.in === 'query').map(({ name }) => name);
    const accepted = Object.entries(body?.content ?? {}).map(([range, media]) => ({ ...shaped(media), range }));
    const responses = Object.entries(route.responses).map(([status, spec]) => [
      status === 'default' ? status : status.toUpperCase(),
      prepareResponse(spec, forResponse),
    ]);
    return {
      ...route,
      // Nothing that serves a route depends on which method it has.
      method: route.method as ServedRoute['method'],
      path,
      parameters: plain,
      body: body && prepared(body),
      responses: Object.fromEntries(responses),
      rich: {
        addParameters: styledParameterReader(path, styled, [...plainInQuery, ...keysInQuery]),
        body: body?.content && bodyParser(accepted, body.required),
      },
    };
  }

  return table.routes.map(prepareRoute);
}

function prepareResponse(spec: ResponseSpec, prepare: Prepare): ResponseSpec {
  const { json, events, headers } = spec;
  return {
    ...spec,
    json: json && prepare(json),
    events: events && { ...events, schema: prepare(events.schema) },
    // OpenAPI says to ignore a declared Content-Type.
    headers: headers
      ?.filter(({ name }) => name.toLowerCase() !== 'content-type')
      .map((header) => ({ ...header, schema: prepare(header.schema) })),
  };
}
