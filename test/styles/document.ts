import { collectionPath, type Kind, kindNames, kinds } from './kinds.ts';
import type { Style } from './styles.ts';

export type Verb = 'create' | 'read' | 'list' | 'update' | 'remove';

const object = (properties: object, required: string[] = []) => ({ type: 'object', properties, required });
const json = (schema: object) => ({ description: 'Done.', content: { 'application/json': { schema } } });
const query = (name: string, schema: object) => ({ name, in: 'query', schema });
const count = (minimum: number) => ({ type: 'integer', minimum });
const string = { type: 'string' };
const refusals = { '4XX': json(object({ message: string }, ['message'])) };

const idSchema = ({ ids }: Style) => ({ integer: count(1), uuid: { ...string, format: 'uuid' }, slug: string })[ids];

export const positionName = ({ paging }: Style) => (paging.startsWith('page') ? 'page' : paging);
export const limitName = ({ paging }: Style) => (paging.startsWith('page') ? 'per_page' : 'limit');
export const idName = ({ ids }: Style) => (ids === 'slug' ? 'slug' : 'id');

export function bodySchema(style: Style, kind: Kind, verb: Verb) {
  const merges = verb === 'update' && style.update === 'patch';
  const fields = Object.entries(kinds[kind].fields).map(([name, { default: fallback, ...schema }]) => [
    name,
    merges || fallback === undefined ? schema : { ...schema, default: fallback },
  ]);
  if (kind === 'label' && verb === 'create')
    return object({ ...Object.fromEntries(fields), project_id: idSchema(style) }, ['name', 'project_id']);
  return object(Object.fromEntries(fields), merges ? [] : ['name']);
}

function thingSchema(style: Style, kind: Kind) {
  const shown = Object.entries(kinds[kind].fields).filter(([, { writeOnly }]) => !writeOnly);
  return object(
    {
      [idName(style)]: idSchema(style),
      ...Object.fromEntries(shown.map(([name, { type, enum: values }]) => [name, { type, enum: values }])),
      ...(kind === 'label' && { project_id: idSchema(style) }),
      name_length: count(0),
      updated_at: { ...string, format: 'date-time' },
      ...(style.softDelete && { deleted_at: { type: ['string', 'null'] } }),
    },
    [idName(style), 'name'],
  );
}

export function listParameters(style: Style, kind: Kind) {
  const { filter, fields } = kinds[kind];
  const position = style.paging === 'cursor' ? string : count(style.paging === 'page-from-1' ? 1 : 0);
  return [
    query(positionName(style), position),
    query(limitName(style), { ...count(1), default: Math.min(20, style.cap ?? 20) }),
    ...(filter ? [query(filter, { ...string, enum: fields[filter]!.enum })] : []),
  ];
}

export function route(style: Style, kind: Kind, verb: Verb) {
  const method = { create: 'post', read: 'get', list: 'get', update: style.update, remove: 'delete' }[verb];
  return { method, path: collectionPath(kind) + (verb === 'create' || verb === 'list' ? '' : `/{${kind}_id}`) };
}

function operation(style: Style, kind: Kind, verb: Verb) {
  const thing = { $ref: `#/components/schemas/${kind}` };
  const one = json(style.envelope === 'data' ? object({ data: thing }, ['data']) : thing);
  const rows = { type: 'array', items: thing };
  const next = style.paging === 'cursor' && { next_cursor: { type: ['string', 'null'] } };
  const page = {
    bare: rows,
    items: object({ items: rows, total: count(0), ...next }, ['items', 'total']),
    data: object({ data: rows, ...next }, ['data']),
  }[style.envelope];
  const empty = { 204: { description: 'Done.' } };
  const located = { 201: { description: 'Made.', headers: { Location: { schema: string } } } };
  const successes = {
    create: style.created === 'location' ? located : { [style.created]: one, ...(style.upsert && { 200: one }) },
    read: { 200: one },
    list: { 200: json(page) },
    update: style.quiet ? empty : { 200: one },
    remove: style.quiet || !style.softDelete ? empty : { 200: one },
  };
  const mediaType = style.forms ? 'application/x-www-form-urlencoded' : 'application/json';
  const inPath = [...route(style, kind, verb).path.matchAll(/{(\w+)}/g)];
  return {
    ...(!style.noOperationIds && { operationId: `${verb}_${kind}` }),
    parameters: [
      ...inPath.map(([, name]) => ({ name, in: 'path', required: true, schema: idSchema(style) })),
      ...(verb === 'list' ? listParameters(style, kind) : []),
    ],
    ...((verb === 'create' || verb === 'update') && {
      requestBody: { required: true, content: { [mediaType]: { schema: bodySchema(style, kind, verb) } } },
    }),
    ...(isPublic(style, kind, verb) && { security: [{}, { key: [] }] }),
    responses: { ...successes[verb], ...refusals },
  };
}

export const isPublic = (style: Style, kind: Kind, verb: Verb) =>
  style.publicProjects === true && kind === 'project' && (verb === 'read' || verb === 'list');

export const verbs: Verb[] = ['create', 'read', 'list', 'update', 'remove'];

export function documentOf(style: Style) {
  const settings = object({ timezone: string });
  const responses = { 200: json(settings), ...refusals };
  const paths: Record<string, Record<string, object>> = {
    '/account/settings': { get: { responses }, patch: { requestBody: json(settings), responses } },
    '/projects/bulk_delete': { post: { requestBody: json(object({ prefix: string })), responses } },
  };
  for (const kind of kindNames)
    for (const verb of verbs) {
      const { method, path } = route(style, kind, verb);
      paths[path] = { ...paths[path], [method]: operation(style, kind, verb) };
    }
  return {
    openapi: '3.1.0',
    info: { title: 'Styles', version: '1' },
    security: [{ key: [] }],
    paths,
    components: {
      securitySchemes: { key: { type: 'http', scheme: 'bearer' } },
      schemas: Object.fromEntries(kindNames.map((kind) => [kind, thingSchema(style, kind)])),
    },
  };
}
