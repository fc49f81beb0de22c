import { UserError } from '@turnwise/files';
import { asArray, asObject, type JsonObject, mapValues, walkObjects } from './json.ts';
import { stepsOf, valueAt } from './pointer.ts';

/** Stands in an operation that could not be converted, and holds the reason. */
export const UNCONVERTED = 'x-turnwise-unconverted';

/** Turns Swagger 2 into OpenAPI 3.0. */
export async function convertSwagger(swagger: JsonObject, source: string): Promise<JsonObject> {
  const document = prepare(swagger);
  try {
    return await convert(document);
  } catch {
    // The converter stops at a flaw, so the operations that have one are found and set aside.
  }
  const bare = { ...document, definitions: {} };
  for (const [path, item] of Object.entries(asObject(document.paths))) {
    const { parameters, ...operations } = asObject(item);
    for (const [method, operation] of Object.entries(operations)) {
      await convert({ ...bare, paths: { [path]: { parameters, [method]: operation } } }).catch((error: Error) => {
        asObject(item)[method] = { [UNCONVERTED]: error.message, responses: {} };
      });
    }
  }
  return convert(document).catch((cause: Error) => {
    throw new UserError(`${source}: This Swagger 2 document cannot be converted: ${cause.message}`, { cause });
  });
}

async function convert(document: JsonObject): Promise<JsonObject> {
  const { default: converter } = await import('swagger2openapi');
  const options = { patch: true, warnOnly: true, anchors: true, resolve: false, refSiblings: 'preserve' as const };
  const { openapi } = await converter.convertObj(structuredClone(document) as never, options);
  return asObject(openapi);
}

function prepare(swagger: JsonObject): JsonObject {
  // The converter looks for this version as text, and YAML reads an unquoted one as a number.
  const document: JsonObject = { consumes: ['application/json'], ...swagger, swagger: '2.0' };
  walkObjects(document, (node) => {
    if (typeof node.collectionFormat === 'string') node.collectionFormat = node.collectionFormat.trim().toLowerCase();
    // OpenAPI 3 has no style for this, so the converter would drop it.
    if (node.collectionFormat === 'tsv' && node.in === 'query') node['x-style'] = 'tabDelimited';
  });
  const paths = mapValues(asObject(document.paths), (item) =>
    mapValues(asObject(item), (operation) => withOwnMediaTypes(withFormType(operation, document), document)),
  );
  return { ...document, paths };
}

/** The converter gives a shared response the document's media types, even under an operation that has its own. */
function withOwnMediaTypes(operation: unknown, document: JsonObject): unknown {
  const { produces, responses } = asObject(operation);
  if (asArray(produces).every((type) => asArray(document.produces ?? [type]).includes(type))) return operation;
  const inlined = mapValues(asObject(responses), (response, status) => {
    const { $ref } = asObject(response);
    const shared = typeof $ref === 'string' && status.startsWith('2') ? valueAt(document, stepsOf($ref)) : undefined;
    return shared === undefined ? response : structuredClone(shared);
  });
  return { ...asObject(operation), responses: inlined };
}

/** A file can be sent only as multipart, whatever the document says that the operation consumes. */
function withFormType(operation: unknown, document: JsonObject): unknown {
  const { parameters, consumes = document.consumes } = asObject(operation);
  const hasFile = asArray(parameters).some((parameter) => asObject(parameter).type === 'file');
  if (!hasFile || asArray(consumes).includes('multipart/form-data')) return operation;
  return { ...asObject(operation), consumes: ['multipart/form-data'] };
}
