export { UNCONVERTED } from './convert-swagger.ts';
export { Flaw } from './flaw.ts';
export { isJsonObject, type JsonObject, mapValues } from './json.ts';
export { type LoadOptions, loadApi, loadDocuments, readApi, readDocuments, wasSwagger } from './load.ts';
export { isJsonType, mediaKind } from './media-type.ts';
export type * from './model.ts';
export { mapOperationSchemas, schemasOf } from './operation-schemas.ts';
export { resolve, targetOf } from './references.ts';
export {
  dereference,
  leadingTo,
  mapSubschemas,
  reachable,
  referenceTo,
  referredName,
  renameReferences,
} from './schema-graph.ts';
export { readSchema } from './schema-keywords.ts';
export { uniqueName } from './unique-name.ts';
