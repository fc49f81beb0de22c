import { mapValues } from './json.ts';
import type { Content, Operation, Parameter, Schema } from './model.ts';

export type Direction = 'request' | 'response';

/** A copy of an operation, with each of its schemas mapped. */
export function mapOperationSchemas(
  operation: Operation,
  map: (schema: Schema, direction: Direction) => Schema,
): Operation {
  const inParameters = (parameters: Parameter[], direction: Direction) =>
    parameters.map((parameter) => ({ ...parameter, schema: map(parameter.schema, direction) }));
  const inContent = (content: Content, direction: Direction) =>
    mapValues(content, (media) => ({ ...media, schema: media.schema && map(media.schema, direction) }));

  const { parameters, body, responses } = operation;
  return {
    ...operation,
    parameters: inParameters(parameters, 'request'),
    body: body && { ...body, content: inContent(body.content, 'request') },
    responses: mapValues(responses, (response) => ({
      ...response,
      headers: inParameters(response.headers, 'response'),
      content: inContent(response.content, 'response'),
    })),
  };
}

/** The schemas of an operation, or those of one direction. */
export function schemasOf(operation: Operation, only?: Direction): Schema[] {
  const schemas: Schema[] = [];
  mapOperationSchemas(operation, (schema, direction) => {
    if (direction === (only ?? direction)) schemas.push(schema);
    return schema;
  });
  return schemas;
}
