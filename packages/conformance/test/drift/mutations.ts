export interface Mutation {
  name: string;
  operation: string;
  apply(): void;
}

export const resolve = (document: any, node: any) =>
  node.$ref
    ? node.$ref
        .split('/')
        .slice(1)
        .reduce((value: any, step: string) => value[step], document)
    : node;

const BOUNDS = ['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems'];
const ADDED: Record<string, object> = {
  string: { maxLength: 7, minLength: 3, pattern: '^x', format: 'email', default: 'x' },
  integer: { minimum: 3, maximum: 7, multipleOf: 2, exclusiveMaximum: 6 },
  number: { minimum: 3, exclusiveMinimum: 1 },
  array: { minItems: 3, maxItems: 7, uniqueItems: true },
  object: { additionalProperties: false, minProperties: 1, maxProperties: 7, propertyNames: { maxLength: 3 } },
  boolean: { default: true, readOnly: true, not: { enum: [true] } },
};

/** Every single edit of the document that changes the wire. Each edits the document in place. */
export function mutationsOf(document: any): Mutation[] {
  const mutations: Mutation[] = [];
  let operation = '';
  const add = (name: string, apply: () => unknown) => mutations.push({ name, operation, apply });
  const set = (at: string, node: any, key: string, value: unknown) =>
    add(`${at}: set ${key} to ${JSON.stringify(value)}`, () => Object.assign(node, { [key]: value }));
  const drop = (at: string, node: any, key: string) => add(`${at}: drop ${key}`, () => delete node[key]);

  function visitSchema(at: string, node: any, joined = false) {
    const schema = resolve(document, node);
    const types = [schema.type ?? []].flat();
    if (schema.type) set(at, schema, 'type', types[0] === 'boolean' ? 'integer' : 'boolean');
    // Another member of an allOf may still refuse null.
    if (schema.type && !joined) {
      if (types.includes('null')) set(at, schema, 'type', types[0]);
      else set(at, schema, 'nullable', !schema.nullable);
    }
    for (const [key, value] of Object.entries(ADDED[types[0]] ?? {})) set(at, schema, key, value);
    for (const key of BOUNDS) if (key in schema) set(at, schema, key, schema[key] + 1);
    for (const key of [...BOUNDS, 'format', 'pattern', 'default', 'enum', 'const', 'items', 'discriminator']) {
      if (key in schema && !(key === 'items' && !resolve(document, schema.items).type)) drop(at, schema, key);
    }
    if (schema.enum) set(at, schema, 'enum', [...schema.enum, 'another']);
    if (schema.enum) set(at, schema, 'enum', schema.enum.slice(1));
    if (schema.oneOf) set(at, schema, 'oneOf', schema.oneOf.slice(1));
    if (schema.properties) set(at, schema.properties, 'extra', { type: 'string' });
    for (const [name, property] of Object.entries(schema.properties ?? {})) {
      const others = (schema.required ?? []).filter((other: string) => other !== name);
      set(at, schema, 'required', schema.required?.includes(name) ? others : [...others, name]);
      // In an allOf, another member may describe the same field.
      if (!joined) drop(at, schema.properties, name);
      visitSchema(`${at}.${name}`, property, joined);
    }
    for (const key of ['items', 'additionalProperties']) {
      if (typeof schema[key] === 'object') visitSchema(`${at} ${key}`, schema[key]);
    }
    for (const member of schema.oneOf ?? []) visitSchema(`${at} oneOf`, member);
    for (const member of schema.allOf ?? []) visitSchema(`${at} allOf`, member, true);
  }

  function visitContent(at: string, holder: any) {
    set(at, holder, 'content', { ...holder.content, 'application/xml': {} });
    for (const [type, media] of Object.entries<any>(holder.content ?? {})) {
      drop(at, holder.content, type);
      visitSchema(`${at} ${type}`, media.schema);
    }
  }

  function visitParameter(at: string, parameter: any) {
    if (parameter.in !== 'path') set(at, parameter, 'required', !parameter.required);
    set(at, parameter, 'style', 'label');
    visitSchema(at, parameter.schema);
  }

  for (const [path, item] of Object.entries<any>(document.paths)) {
    for (const [method, definition] of Object.entries<any>(item)) {
      if (!definition.operationId) continue;
      operation = definition.operationId;
      const parameters = definition.parameters ?? [];
      drop(operation, item, method);
      drop(operation, definition, 'operationId');
      set(operation, definition, 'operationId', 'another');
      set(operation, definition, 'security', []);
      set(operation, definition, 'servers', [{ url: '/v9' }]);
      set(operation, definition, 'parameters', [...parameters, { name: 'extra', in: 'query', schema: {} }]);
      set(operation, definition.responses, '418', { description: 'A teapot.' });
      add(`${operation}: move`, () => {
        document.paths[`${path}/moved`] = { parameters: item.parameters, [method]: definition };
        delete item[method];
      });
      for (const node of parameters) {
        const parameter = resolve(document, node);
        set(operation, definition, 'parameters', parameters.toSpliced(parameters.indexOf(node), 1));
        set(operation, parameter, 'in', 'cookie');
        if (parameter.in !== 'path') set(operation, parameter, 'name', 'another');
        visitParameter(`${operation} ${parameter.name}`, parameter);
      }
      if (definition.requestBody) {
        drop(operation, definition, 'requestBody');
        set(operation, definition.requestBody, 'required', !definition.requestBody.required);
        visitContent(`${operation} body`, definition.requestBody);
      } else set(operation, definition, 'requestBody', { content: { 'application/json': {} } });
      for (const [status, node] of Object.entries(definition.responses)) {
        const [at, response] = [`${operation} ${status}`, resolve(document, node)];
        drop(operation, definition.responses, status);
        set(at, response, 'headers', { ...response.headers, 'X-Extra': { schema: {} } });
        for (const [name, header] of Object.entries(response.headers ?? {})) {
          drop(at, response.headers, name);
          visitParameter(`${at} ${name}`, resolve(document, header));
        }
        visitContent(at, response);
      }
    }
  }
  return mutations;
}
