import { resolve } from './mutations.ts';

/** Rebuilds a value from its leaves up, passing each object through `change`. */
function rewrite(value: any, change: (node: any, key: string) => unknown, key = ''): any {
  if (Array.isArray(value)) return value.map((item) => rewrite(item, change, key));
  if (typeof value !== 'object' || value === null) return value;
  return change(Object.fromEntries(Object.entries(value).map(([k, item]) => [k, rewrite(item, change, k)])), key);
}

const mapValues = (object: any, change: (value: any) => unknown) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
const mapKeys = (object: any, change: (key: string) => string) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [change(key), value]));
const eachField = (document: any, change: (schema: any) => unknown) =>
  rewrite(document, (node, key) => (key === 'properties' ? mapValues(node, change) : node));
const operationsIn = (item: any) => Object.values<any>(item).filter((value) => value?.responses);

/** Ways to write a document differently while it means the same. */
export const layouts: Record<string, (document: any) => any> = {
  'every $ref written out': function inline(document, node = document): any {
    return rewrite(node, ({ $ref, ...own }) => {
      if (!$ref) return own;
      const target = inline(document, resolve(document, { $ref }));
      return Object.keys(own).length > 0 ? { ...own, allOf: [target] } : target;
    });
  },
  'keys and lists in reverse': (document) =>
    rewrite(document, (node) =>
      Object.fromEntries(
        Object.entries(node)
          .reverse()
          .map(([key, value]) => [key, Array.isArray(value) ? value.toReversed() : value]),
      ),
    ),
  'fields wrapped in allOf': (document) => eachField(document, (schema) => ({ allOf: [schema] })),
  'required split off with allOf': (document) =>
    rewrite(document, (node) => {
      const { required, ...rest } = node;
      return Array.isArray(required) && !node.nullable ? { allOf: [rest, { required }] } : node;
    }),
  'null as a type': (document) =>
    rewrite({ ...document, openapi: '3.1.0' }, (node) => {
      const { nullable, ...rest } = node;
      return nullable === true && typeof node.type === 'string' ? { ...rest, type: [node.type, 'null'] } : node;
    }),
  'null as an alternative': (document) =>
    eachField(document, (schema) => {
      const { nullable, ...rest } = schema;
      return nullable ? { anyOf: [rest, { type: 'null' }] } : schema;
    }),
  'const as enum': (document) =>
    rewrite(document, ({ const: value, ...rest }) => (value === undefined ? rest : { ...rest, enum: [value] })),
  'schemas renamed': (document) => {
    const renamed = JSON.parse(JSON.stringify(document).replaceAll('#/components/schemas/', '$&New'));
    renamed.components.schemas = mapKeys(renamed.components.schemas, (name) => `New${name}`);
    return renamed;
  },
  'security schemes renamed': (document) =>
    rewrite(document, (node, key) =>
      key === 'security' || key === 'securitySchemes' ? mapKeys(node, (name) => [...name].reverse().join('')) : node,
    ),
  'security on each operation': ({ security, ...document }) =>
    rewrite(document, (node, key) => (node.responses && key !== 'components' ? { security, ...node } : node)),
  'path parameters renamed': (document) =>
    rewrite(document, (node, key) => {
      if (key === 'paths') return mapKeys(node, (path) => path.replaceAll('{', '{the_'));
      return node.in === 'path' ? { ...node, name: `the_${node.name}` } : node;
    }),
  'parameters on the path': (original) => {
    const document = structuredClone(original);
    for (const item of Object.values<any>(document.paths)) {
      const [only, second] = operationsIn(item);
      if (!only?.parameters || second) continue;
      item.parameters = [...(item.parameters ?? []), ...only.parameters];
      delete only.parameters;
    }
    return document;
  },
  'header names in capitals': (document) =>
    rewrite(document, (node, key) => {
      if (node.in === 'header') return { ...node, name: node.name.toUpperCase() };
      return key === 'headers' && !node.type && !node.allOf ? mapKeys(node, (name) => name.toUpperCase()) : node;
    }),
  'a host in the server URL': (document) => ({
    ...document,
    servers: [
      { url: `https://{host}${document.servers[0].url}`, variables: { host: { default: 'api.example.test' } } },
    ],
  }),
};
