import { isDeepStrictEqual } from 'node:util';
import { UserError } from '@turnwise/files';
import type { Api, Operation, SecurityScheme } from './model.ts';
import { mapOperationSchemas } from './operation-schemas.ts';
import { leadingTo, renameReferences } from './schema-graph.ts';
import { uniqueName } from './unique-name.ts';

/** One API from several documents, given by their sources. What two of them define alike is kept once. */
export function merge(documents: [source: string, api: Api][]): Api {
  refuseOverlap(documents);
  return documents.map(([, api]) => api).reduce(add);
}

function add(whole: Api, part: Api): Api {
  const differing = clashes(whole.schemas, part.schemas, isDeepStrictEqual);
  // Two schemas that read alike still differ if what they refer to does.
  const misleading = [...leadingTo(differing, part.schemas).keys()].filter((key) => Object.hasOwn(whole.schemas, key));
  const schemaName = renamer(misleading, { ...whole.schemas, ...part.schemas });
  const schemeName = renamer(clashes(whole.securitySchemes, part.securitySchemes, isSameScheme), {
    ...whole.securitySchemes,
    ...part.securitySchemes,
  });

  const operations = part.operations.map((operation) => ({
    ...mapOperationSchemas(operation, (schema) => renameReferences(schema, schemaName)),
    security: operation.security?.map((requirement) => renameKeys(requirement, schemeName)),
  }));
  const schemas = Object.entries(part.schemas).map(([key, schema]) => [
    schemaName(key),
    renameReferences(schema, schemaName),
  ]);
  return {
    title: whole.title,
    operations: [...whole.operations, ...operations],
    schemas: { ...whole.schemas, ...Object.fromEntries(schemas) },
    securitySchemes: { ...whole.securitySchemes, ...renameKeys(part.securitySchemes, schemeName) },
    skipped: [...whole.skipped, ...part.skipped],
  };
}

function clashes<T>(ours: Record<string, T>, theirs: Record<string, T>, isSame: (a: T, b: T) => boolean): string[] {
  return Object.keys(theirs).filter((key) => Object.hasOwn(ours, key) && !isSame(ours[key] as T, theirs[key] as T));
}

function isSameScheme(a: SecurityScheme, b: SecurityScheme): boolean {
  return isDeepStrictEqual({ ...a, description: '' }, { ...b, description: '' });
}

function renamer(names: string[], inUse: object): (name: string) => string {
  const taken = new Set(Object.keys(inUse));
  const renamed = new Map<string, string>();
  for (const name of names) {
    const free = uniqueName(name, (candidate) => taken.has(candidate));
    taken.add(free);
    renamed.set(name, free);
  }
  return (name) => renamed.get(name) ?? name;
}

function renameKeys<T>(record: Record<string, T>, rename: (key: string) => string): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [rename(key), value]));
}

function refuseOverlap(documents: [string, Api][]): void {
  const homes = new Map<string, string>();
  for (const [source, { operations }] of documents) {
    for (const operation of operations) {
      const route = routeOf(operation);
      const key = route.replace(/\{[^{}]*\}/g, '{}');
      const home = homes.get(key) ?? source;
      if (home !== source) {
        throw new UserError(`${home} and ${source} both describe ${route}. Give only one version of a document.`);
      }
      homes.set(key, source);
    }
  }
}

function routeOf({ method, basePath, path }: Operation): string {
  return `${method} ${basePath}${path}`;
}
