/** The choices that real APIs make differently. Every combination is a correct API. */
export interface Style {
  ids: 'integer' | 'uuid' | 'slug';
  /** A list is a bare array, `{ items, total }`, or `{ data }`. With `data`, a single thing is wrapped too. */
  envelope: 'bare' | 'items' | 'data';
  paging: 'offset' | 'page-from-0' | 'page-from-1' | 'cursor';
  /** A larger limit is lowered to this one in silence. */
  cap?: number;
  newestFirst?: boolean;
  /** The status of a create. With `location`, it is a 201 that has that header and no body. */
  created: 200 | 201 | 'location';
  /** A PUT replaces and a PATCH merges. */
  update: 'put' | 'patch';
  /** Updates and removals answer 204. */
  quiet?: boolean;
  /** Names are trimmed and mail addresses are lower-cased. */
  rewrites?: boolean;
  /** A removed thing still reads, with `deleted_at`. */
  softDelete?: boolean;
  /** Anyone may read and list projects. */
  publicProjects?: boolean;
  /** Creating a label with a name that is taken answers with the existing label. */
  upsert?: boolean;
  noOperationIds?: boolean;
  forms?: boolean;
}

export const styles = {
  rails: { ids: 'integer', envelope: 'bare', paging: 'page-from-1', created: 201, update: 'patch', cap: 25 },
  fastapi: { ids: 'uuid', envelope: 'items', paging: 'offset', created: 200, update: 'patch', rewrites: true },
  spring: { ids: 'integer', envelope: 'items', paging: 'page-from-0', created: 'location', update: 'put', quiet: true },
  billing: {
    ids: 'uuid',
    envelope: 'data',
    paging: 'cursor',
    created: 200,
    update: 'patch',
    newestFirst: true,
    softDelete: true,
    forms: true,
  },
  forge: {
    ids: 'slug',
    envelope: 'bare',
    paging: 'page-from-1',
    created: 201,
    update: 'patch',
    newestFirst: true,
    publicProjects: true,
    upsert: true,
    rewrites: true,
  },
  express: {
    ids: 'integer',
    envelope: 'data',
    paging: 'offset',
    created: 200,
    update: 'put',
    cap: 10,
    upsert: true,
    noOperationIds: true,
  },
} satisfies Record<string, Style>;

export type StyleName = keyof typeof styles;
