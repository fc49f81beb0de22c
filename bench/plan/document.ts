// Documents of any size, shaped as a large product's is: resources nested three deep, schemas that all of them share,
// schemas that hold themselves, and references that tie each resource to an earlier one.

const NOUNS = 'project board card invoice order shipment team channel report dataset job release'.split(' ');
const AREAS = 'sales billing support design legal search media audit fleet stock payroll travel'.split(' ');
const DEPTH = 3;
const OPERATIONS_A_RESOURCE = 5;

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const listOf = (items: object) => ({ type: 'array', items });
const object = (properties: object, required: string[] = []) => ({ type: 'object', properties, required });
const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

const text = { type: 'string', minLength: 1, maxLength: 200 };
const uuid = { type: 'string', format: 'uuid' };
const time = { type: 'string', format: 'date-time' };

const shared = {
  Problem: object({ title: text, status: { type: 'integer' }, causes: listOf(ref('Problem')) }, ['title']),
  User: object({ id: uuid, email: { type: 'string', format: 'email' }, manager: ref('User'), group: ref('Group') }),
  Group: object({ name: text, members: listOf(ref('User')) }),
  Money: object({ amount: { type: 'integer', minimum: 0 }, currency: { type: 'string', pattern: '^[A-Z]{3}$' } }),
  Stored: object({ id: uuid, created_at: time, updated_at: time, created_by: ref('User') }, ['id', 'created_at']),
  Condition: {
    oneOf: [
      object({ field: text, equals: { type: ['string', 'number', 'null'] } }, ['field']),
      object({ all: listOf(ref('Condition')) }, ['all']),
    ],
  },
};

/** The name of the resource with a number, as a schema, as a path segment and as a field that holds its id. */
function namesOf(at: number) {
  const round = Math.floor(at / NOUNS.length);
  const words = [...round.toString(AREAS.length)].map((digit) => AREAS[Number.parseInt(digit, AREAS.length)] ?? '');
  words.push(NOUNS[at % NOUNS.length] ?? '');
  return { type: words.map(capital).join(''), plural: `${words.join('-')}s`, key: `${words.join('_')}_id` };
}

function schemasOf(at: number) {
  const { type } = namesOf(at);
  const related = at < DEPTH ? undefined : namesOf(at - DEPTH - (at % DEPTH));
  const fields = {
    name: text,
    description: { type: ['string', 'null'], maxLength: 5000 },
    status: { type: 'string', enum: ['draft', 'active', 'archived'], default: 'draft' },
    priority: { type: 'integer', minimum: 0, maximum: 10 + at },
    budget: ref('Money'),
    visible_if: ref('Condition'),
    tags: { ...listOf(text), maxItems: 20, uniqueItems: true },
    metadata: { type: 'object', additionalProperties: { type: 'string' } },
    ...(related && { [related.key]: uuid }),
  };
  const expanded = object({ copied_from: ref(type), ...(related && { related: ref(related.type) }) });
  return {
    [`New${type}`]: object(fields, ['name']),
    [`${type}Change`]: object(fields),
    [type]: { allOf: [ref('Stored'), ref(`New${type}`), expanded] },
  };
}

function pathsOf(at: number) {
  const { type, plural, key } = namesOf(at);
  const ancestors = Array.from({ length: at % DEPTH }, (_, level) => namesOf(at - (at % DEPTH) + level));
  const collection = `${ancestors.map((one) => `/${one.plural}/{${one.key}}`).join('')}/${plural}`;
  const inPath = (name: string) => ({ name, in: 'path', required: true, schema: uuid });
  const parameters = ancestors.map((one) => inPath(one.key));
  const problem = { $ref: '#/components/responses/Problem' };
  const operation = (verb: string, status: number, answer?: object, body?: string) => ({
    operationId: verb + type,
    ...(body && { requestBody: { required: true, ...json(ref(body)) } }),
    responses: { [status]: { description: 'Done', ...(answer && json(answer)) }, '4XX': problem },
  });
  const page = object({ items: listOf(ref(type)), total: { type: 'integer' } }, ['items', 'total']);
  const paging = ['limit', 'offset'].map((name) => ({ $ref: `#/components/parameters/${name}` }));
  return {
    [collection]: {
      parameters,
      get: { ...operation('list', 200, page), parameters: paging },
      post: operation('create', 201, ref(type), `New${type}`),
    },
    [`${collection}/{${key}}`]: {
      parameters: [...parameters, inPath(key)],
      get: operation('get', 200, ref(type)),
      patch: operation('update', 200, ref(type), `${type}Change`),
      delete: operation('delete', 204),
    },
  };
}

/** `operations` is a multiple of five. The id is that of the last operation, which any whole plan names. */
export function documentOf(operations: number): { document: object; lastId: string } {
  const resources = Array.from({ length: operations / OPERATIONS_A_RESOURCE }, (_, at) => at);
  const document = {
    openapi: '3.1.0',
    info: { title: 'Large', version: '1' },
    servers: [{ url: '/v1' }],
    security: [{ token: [] }],
    paths: Object.assign({}, ...resources.map(pathsOf)),
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      parameters: {
        limit: { name: 'limit', in: 'query', schema: { type: 'integer', minimum: 1, maximum: 100, default: 20 } },
        offset: { name: 'offset', in: 'query', schema: { type: 'integer', minimum: 0 } },
      },
      responses: { Problem: { description: 'Refused', ...json(ref('Problem')) } },
      schemas: Object.assign({}, shared, ...resources.map(schemasOf)),
    },
  };
  return { document, lastId: `delete${namesOf(resources.length - 1).type}` };
}
