import type { Difference } from '../../src/drift/find-drift.ts';

export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema: unknown) => ({ content: { 'application/json': { schema } } });
export const object = (properties: object, ...required: string[]) => ({ type: 'object', properties, required });
export const [string, integer] = [{ type: 'string' }, { type: 'integer' }];

export const documentOf = (paths: object, schemas: object = {}, rest: object = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Shop', version: '1' },
  paths,
  components: { schemas },
  ...rest,
});

/** A document in which `send` takes the schema, and `read` answers with it. */
export const sendAndRead = (schema: unknown, schemas: object = {}) =>
  documentOf(
    {
      '/things': {
        post: { operationId: 'send', requestBody: json(ref('Thing')), responses: { 204: {} } },
        get: { operationId: 'read', responses: { 200: json(ref('Thing')) } },
      },
    },
    { ...schemas, Thing: schema },
  );

/** Each difference, with the operations whose clients it breaks. */
export const verdicts = (differences: Difference[]) =>
  differences.map(({ subject, change, breaks }) => `${subject}: ${change} [${breaks.join(' ')}]`);
