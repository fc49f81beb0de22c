import { setTimeout as sleep } from 'node:timers/promises';
import type { Verb } from './document.ts';
import type { Kind } from './kinds.ts';
import type { Behaviour } from './server.ts';
import type { Call, Fields, Result, Row, Store } from './store.ts';
import type { StyleName } from './styles.ts';

export interface Fault {
  /** A pattern for the id of the rule that it breaks. */
  rule: string;
  kind: Kind;
  /** The styles in which it is tried. */
  styles: StyleName[];
  /** Switches it on, with state of its own. */
  create(): Behaviour;
}

/** A fault in one operation. `seen` has each thing as its create answered it. */
function on(
  rule: string,
  verb: Verb,
  kind: Kind,
  styles: StyleName[],
  behave: (call: Call, store: Store, seen: Map<string, Row>) => Result | Promise<Result>,
): Fault {
  return {
    rule,
    kind,
    styles,
    create() {
      const seen = new Map<string, Row>();
      return async (call, store) => {
        const result = await (call.verb === verb && call.kind === kind
          ? behave(call, store, seen)
          : store.answer(call));
        if (call.verb === 'create' && result.row) seen.set(result.row.id, result.row);
        return result;
      };
    },
  };
}

const stored = (store: Store, id: string | undefined) => store.rows.find((row) => row.id === id);
const sibling = (store: Store, { id, above }: Row) =>
  store.live.find((row) => row.id !== id && `${row.above}` === `${above}`);

/** After a success, changes the stored thing. The answer shows the change unless it `echoes` the request. */
const storing =
  (change: (now: Fields, before: Fields, body: Fields) => Fields, echoes = false) =>
  (call: Call, store: Store): Result => {
    const before = { notes: '', points: 1, billable: true, description: '', ...stored(store, call.id)?.fields };
    const result = store.answer(call);
    const row = stored(store, result.row?.id);
    if (!row) return result;
    Object.assign(row.fields, change(row.fields, before, call.body));
    return echoes ? result : { ...result, row: structuredClone(row) };
  };

/** Answers as if the request had been another. */
const asIf = (change: (call: Call, store: Store) => Partial<Call>) => (call: Call, store: Store) =>
  store.answer({ ...call, ...change(call, store) });

const asOwner = asIf(({ tenant, id, above }, store) => ({
  tenant: tenant && (stored(store, id ?? above[0])?.tenant ?? tenant),
}));
const underOwnParent = asIf(({ id, above }, store) => ({ above: stored(store, id)?.above ?? above }));

const crashing = (when: (body: Fields) => boolean) => (call: Call, store: Store) => {
  if (call.tenant && when(call.body ?? {})) throw new Error('Unhandled.');
  return store.answer(call);
};

export const faults: Record<string, Fault> = {
  'create-drops-field': on(
    'reads-back',
    'create',
    'task',
    ['rails', 'spring'],
    storing(() => ({ notes: '' })),
  ),
  'create-drops-false': on(
    'reads-back',
    'create',
    'task',
    ['fastapi', 'billing'],
    storing(() => ({ billable: true })),
  ),
  'create-only-echoes': on(
    'reads-back',
    'create',
    'project',
    ['express', 'forge'],
    storing(() => ({ description: '' }), true),
  ),
  'update-drops-field': on(
    'reads-back',
    'update',
    'task',
    ['billing', 'spring'],
    storing((_, { notes }) => ({ notes })),
  ),
  'update-drops-zero': on(
    'reads-back',
    'update',
    'task',
    ['rails', 'express'],
    storing((now, before) => ({ points: now.points || before.points })),
  ),
  'update-drops-empty': on(
    'reads-back',
    'update',
    'task',
    ['forge', 'fastapi'],
    storing((now, before) => ({ notes: now.notes || before.notes })),
  ),
  'update-only-echoes': on(
    'reads-back',
    'update',
    'label',
    ['fastapi', 'express'],
    storing((_, { description }) => ({ description }), true),
  ),
  'patch-resets-unnamed': on(
    'changes-only-named',
    'update',
    'task',
    ['rails', 'billing'],
    storing((_, __, body) => ({ points: body.points ?? 1 })),
  ),
  'update-hits-sibling': on('changes-only-named', 'update', 'comment', ['fastapi', 'spring'], (call, store) => {
    const result = store.answer(call);
    const other = result.row && sibling(store, result.row);
    if (other) other.fields = { ...result.row!.fields };
    return result;
  }),
  'stale-read': on('reads-back', 'read', 'task', ['forge', 'spring'], (call, store, seen) => {
    const result = store.answer(call);
    return { ...result, row: result.row && (seen.get(result.row.id) ?? result.row) };
  }),
  'stale-list': on('reads-back', 'list', 'project', ['rails', 'billing'], (call, store, seen) => {
    const result = store.answer(call);
    return { ...result, rows: result.rows?.map((row) => seen.get(row.id) ?? row) };
  }),
  'text-truncated': on(
    '/text-',
    'create',
    'comment',
    ['rails', 'express'],
    storing(({ text }) => ({ text: text.slice(0, 255) }), true),
  ),
  'text-loses-emoji': on(
    '/text-',
    'update',
    'project',
    ['fastapi', 'billing'],
    storing(({ description }) => ({ description: description.replace(/[\u{10000}-\u{10ffff}]/gu, '?') })),
  ),
  'text-escaped': on(
    '/text-',
    'create',
    'task',
    ['spring', 'forge'],
    storing(({ notes }) => ({ notes: notes.replaceAll('<', '&lt;') })),
  ),
  'delete-does-nothing': on(
    'removed-is-gone',
    'remove',
    'task',
    ['express', 'billing'],
    asIf(() => ({ verb: 'read' })),
  ),
  'delete-leaves-listed': on('removed-is-gone', 'list', 'task', ['fastapi', 'forge'], (call, store, seen) => {
    const rows = store.rows;
    const gone = [...seen.values()].filter(({ id, kind }) => kind === 'task' && !stored(store, id));
    store.rows = [...rows, ...gone];
    const result = store.answer(call);
    store.rows = rows;
    return result;
  }),
  'delete-takes-sibling': on('changes-only-named', 'remove', 'comment', ['rails', 'spring'], (call, store) => {
    const result = store.answer(call);
    const other = result.row && sibling(store, result.row);
    store.rows = store.rows.filter((row) => row !== other);
    return result;
  }),
  'paging-skips': on(
    'pages-agree',
    'list',
    'task',
    ['fastapi', 'rails', 'billing'],
    asIf(({ offset }) => ({ offset: offset && offset + 1 })),
  ),
  'paging-repeats': on(
    'pages-agree',
    'list',
    'project',
    ['express', 'spring', 'billing'],
    asIf(({ offset }) => ({ offset: offset && offset - 1 })),
  ),
  'paging-ignores-position': on(
    'pages-agree',
    'list',
    'label',
    ['forge', 'fastapi', 'spring'],
    asIf(() => ({ offset: 0 })),
  ),
  'paging-ignores-limit': on(
    'pages-agree',
    'list',
    'task',
    ['express', 'rails'],
    asIf(() => ({ limit: 20 })),
  ),
  'total-counts-page': on('total-agrees', 'list', 'task', ['fastapi', 'spring'], (call, store) => {
    const result = store.answer(call);
    return { ...result, total: result.rows?.length };
  }),
  'filter-ignored': on(
    'filters-agree',
    'list',
    'task',
    ['rails', 'billing'],
    asIf(() => ({ filter: undefined })),
  ),
  'read-through-any-parent': on('own-parent-only', 'read', 'comment', ['express', 'forge'], underOwnParent),
  'delete-through-any-parent': on('own-parent-only', 'remove', 'task', ['spring', 'fastapi'], underOwnParent),
  'read-crosses-tenants': on('isolated', 'read', 'project', ['rails', 'billing'], asOwner),
  'list-crosses-tenants': on('isolated', 'list', 'task', ['fastapi', 'express'], asOwner),
  'list-shows-all-tenants': on('isolated', 'list', 'label', ['fastapi', 'spring'], (call, store) => {
    const rows = store.rows;
    store.rows = rows.map((row) => ({ ...row, tenant: call.tenant! }));
    const result = store.answer(call);
    store.rows = rows;
    return result;
  }),
  'update-crosses-tenants': on('isolated', 'update', 'project', ['forge', 'spring'], asOwner),
  'delete-crosses-tenants': on('isolated', 'remove', 'label', ['express', 'billing'], asOwner),
  'create-under-foreign-parent': on('isolated', 'create', 'label', ['rails', 'billing'], (call, store) => {
    const project = stored(store, String(call.body?.project_id));
    const result = store.answer({ ...call, tenant: call.tenant && (project?.tenant ?? call.tenant) });
    if (result.status === 201 || result.status === 200) stored(store, result.row!.id)!.tenant = call.tenant!;
    return result;
  }),
  'total-counts-removed': on('total-agrees', 'list', 'task', ['spring', 'fastapi'], (call, store, seen) => {
    const result = store.answer(call);
    const removed = [...seen.values()].filter(({ id, above }) => `${above}` === `${call.above}` && !stored(store, id));
    return { ...result, total: (result.total ?? 0) + removed.length };
  }),
  'route-without-auth': on(
    'auth/required',
    'read',
    'task',
    ['fastapi', 'rails'],
    asIf(({ tenant, id }, store) => ({ tenant: tenant ?? stored(store, id)?.tenant })),
  ),
  'refusal-half-applied': on('/refusal-', 'update', 'task', ['rails', 'spring'], (call, store) => {
    const result = store.answer(call);
    const name = call.body?.name;
    if (result.status === 422 && typeof name === 'string' && name) stored(store, call.id)!.fields.name = name;
    return result;
  }),
  'lost-update': on('concurrent-writes', 'update', 'task', ['fastapi', 'billing'], async (call, store) => {
    const row = stored(store, call.id);
    const before = row?.fields;
    await sleep(15);
    if (row && !row.fields.deleted_at) row.fields = before!;
    return store.answer(call);
  }),
  'crash-on-nul': on(
    'no-server-error',
    'create',
    'task',
    ['rails', 'billing'],
    crashing(({ notes }) => typeof notes === 'string' && notes.includes('\0')),
  ),
  'crash-on-non-ascii': on(
    'no-server-error',
    'update',
    'comment',
    ['express', 'forge'],
    crashing(({ text }) => typeof text === 'string' && /\P{ASCII}/u.test(text)),
  ),
};
