import { attempt, Flaw } from './flaw.ts';
import { asKeyword, asObject, asText, type JsonObject, mapValues } from './json.ts';
import type { Api, Operation, SecurityScheme, Skipped } from './model.ts';
import { OperationReader } from './operation-reader.ts';
import { schemasOf } from './operation-schemas.ts';
import { resolve } from './references.ts';
import { namesIn } from './schema-graph.ts';
import { SchemaReader } from './schema-reader.ts';

const METHODS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace'];

/** The model of an OpenAPI 3 document that is all in one piece. */
export function readDocument(root: JsonObject, source: string): Api {
  const schemaReader = new SchemaReader(root);
  const reader = new OperationReader(root, schemaReader);
  const skipped: Skipped[] = [];
  const skip = (method: string, path: string, { message: reason }: Flaw): [] => {
    skipped.push({ source, method: method.toUpperCase(), path, reason });
    return [];
  };

  const paths = Object.entries(asObject(root.paths)).filter(([path]) => !path.startsWith('x-'));
  const read = paths.flatMap(([path, node]): Operation[] => {
    const item = attempt(() => resolve(root, node));
    if (item instanceof Flaw) return skip('*', path, item);
    return METHODS.filter((method) => method in item).flatMap((method) => {
      const operation = attempt(() => reader.read(path, method, item));
      return operation instanceof Flaw ? skip(method, path, operation) : operation;
    });
  });

  const { schemas, flaws } = schemaReader.finish();
  const operations = read.flatMap((operation) => {
    const names = flaws.size > 0 ? schemasOf(operation).flatMap((schema) => [...namesIn(schema)]) : [];
    const flaw = names.map((name) => flaws.get(name)).find(Boolean);
    return flaw ? skip(operation.method, operation.path, flaw) : operation;
  });
  const securitySchemes = mapValues(asObject(asObject(root.components).securitySchemes), (node) => {
    const scheme = attempt(() => resolve(root, node));
    return readScheme(scheme instanceof Flaw ? {} : scheme);
  });
  return { title: asText(asObject(root.info).title) ?? '', operations, schemas, securitySchemes, skipped };
}

/** A scheme that cannot be read is taken for the commonest kind, a bearer token. */
function readScheme({ type: given, scheme, in: place, name, description }: JsonObject): SecurityScheme {
  const type = asKeyword(given, ['apiKey', 'http', 'mutualTLS', 'oauth2', 'openIdConnect']) ?? 'http';
  return {
    type,
    // Documents that began as Swagger 2 may keep `type: basic`.
    ...(type === 'http' && { scheme: asText(scheme)?.trim().toLowerCase() ?? asKeyword(given, ['basic']) ?? 'bearer' }),
    ...(type === 'apiKey' && {
      in: asKeyword(place, ['query', 'cookie']) ?? 'header',
      name: asText(name) ?? 'Authorization',
    }),
    ...(typeof description === 'string' && { description }),
  };
}
