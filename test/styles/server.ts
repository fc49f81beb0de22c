import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { bodySchema, documentOf, idName, limitName, listParameters, positionName, route, verbs } from './document.ts';
import { kindNames, kinds } from './kinds.ts';
import { type Call, complaint, type Fields, type Result, type Row, Store, tenants } from './store.ts';
import type { Style } from './styles.ts';

/** Stands between a request and the store, for one kind of thing. */
export type Behaviour = (call: Call, store: Store) => Result | Promise<Result>;

interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

const refuse = (status: number, message: string): Reply => ({ status, body: { message } });

/** Reads a form or a query, in which numbers and booleans are text. */
function typed(form: URLSearchParams, schemas: Fields): Fields {
  const read = (type: unknown, value: string) =>
    (type === 'integer' && /^-?(0|[1-9]\d*)$/.test(value)) || (type === 'boolean' && /^(true|false)$/.test(value))
      ? JSON.parse(value)
      : value;
  return Object.fromEntries([...form].map(([name, value]) => [name, read(schemas[name]?.type, value)]));
}

function parsed(json: string): any {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}

function windowOf(style: Style, query: Fields) {
  const limit = Math.min(query[limitName(style)] ?? 20, style.cap ?? 100);
  const position = query[positionName(style)];
  if (position === undefined) return { limit, offset: 0 };
  const offset = {
    offset: position,
    'page-from-0': position * limit,
    'page-from-1': (position - 1) * limit,
    cursor: Number(/^c(\d+)$/.exec(position)?.[1]),
  }[style.paging];
  return { limit, offset };
}

function render(store: Store, call: Call, path: string, { status, message, row, rows, total }: Result): Reply {
  const { style } = store;
  const show = ({ id, fields }: Row) => ({ [idName(style)]: store.shown(id), ...fields });
  if (status >= 400) return refuse(status, message ?? 'Refused.');
  if (rows) {
    const end = call.offset + call.limit;
    const next = style.paging === 'cursor' && { next_cursor: end < total! ? `c${end}` : null };
    const items = rows.map(show);
    return {
      status,
      body: { bare: items, items: { items, total, ...next }, data: { data: items, ...next } }[style.envelope],
    };
  }
  if (call.verb === 'create' && style.created === 'location')
    return { status, headers: { location: `${path}/${row!.id}` } };
  if (call.verb === 'remove' ? style.quiet || !style.softDelete : call.verb === 'update' && style.quiet)
    return { status: 204 };
  return { status, body: style.envelope === 'data' ? { data: show(row!) } : show(row!) };
}

/** The routes that reach what a run did not make. */
function account(store: Store, line: string, tenant: string | undefined): Reply | undefined {
  if (!/^(GET|PATCH) \/account\/settings$|^POST \/projects\/bulk_delete$/.test(line)) return undefined;
  if (!tenant) return refuse(401, 'Give a key.');
  if (line.startsWith('PATCH')) store.settings = { timezone: 'changed' };
  if (line.startsWith('POST')) store.rows = store.rows.filter((row) => row.tenant !== tenant);
  return { status: 200, body: store.settings };
}

async function respond(store: Store, behaviour: Behaviour, request: IncomingMessage): Promise<Reply> {
  const { style } = store;
  const { pathname, searchParams } = new URL(request.url!, 'http://localhost');
  const sent = await text(request);
  const { authorization } = request.headers;
  const tenant = tenants.find((key) => authorization === `Bearer ${key}`);
  if (authorization && !tenant) return refuse(401, 'Unknown key.');
  const special = account(store, `${request.method} ${pathname}`, tenant);
  if (special) return special;
  for (const kind of kindNames)
    for (const verb of verbs) {
      const { method, path } = route(style, kind, verb);
      const ids = new RegExp(`^${path.replace(/{\w+}/g, '([^/]+)')}$`).exec(pathname)?.slice(1);
      if (!ids || method !== request.method!.toLowerCase()) continue;
      const parameters = verb === 'list' ? listParameters(style, kind) : [];
      const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));
      const query = typed(searchParams, properties);
      const window = windowOf(style, query);
      const wrong = complaint({ properties }, query) ?? (Number.isNaN(window.offset) ? 'Unknown cursor.' : undefined);
      if (wrong) return refuse(400, wrong);
      const body = style.forms
        ? typed(new URLSearchParams(sent), bodySchema(style, kind, verb).properties)
        : parsed(sent);
      const { above, filter } = kinds[kind];
      const at = { above: ids.slice(0, above.length), id: ids[above.length] };
      const call = { kind, verb, tenant, body, filter: filter && query[filter], ...at, ...window };
      return render(store, call, pathname, await behaviour(call, store));
    }
  return refuse(404, 'No such route.');
}

/** Serves an API in a style, with its document at `/openapi.json`. */
export async function start(style: Style, behaviour: Behaviour = (call, store) => store.answer(call)) {
  const store = new Store(style);
  const server = createServer(async (request, response) => {
    const { status, body, headers }: Reply =
      request.url === '/openapi.json'
        ? { status: 200, body: documentOf(style) }
        : await respond(store, behaviour, request).catch((error) => refuse(500, String(error)));
    response.writeHead(status, { ...headers, ...(body !== undefined && { 'content-type': 'application/json' }) });
    response.end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, store, close };
}
