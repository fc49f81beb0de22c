import { onTestFinished } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import type { TargetConfig } from '../../src/config/target-schema.ts';
import { operationOf } from '../../src/contract/contract.ts';
import type { Call, Exchange } from '../../src/engine/exchange.ts';
import { Session } from '../../src/engine/session.ts';
import { fetchTransport } from '../../src/http/transport.ts';

export interface Row {
  kind: string;
  id: number | string;
  name?: unknown;
  token: string;
  created_at: string;
  messages: unknown[];
}

/** SOAT's conversations and chats in memory. Each kind counts its ids from 1, so that the two kinds share them. */
export class FakeTarget {
  rows: Row[] = [];
  readonly requests: string[] = [];
  /** Answers in the target's place. */
  front: (method: string, path: string, token: string) => Response | undefined = () => undefined;
  idOf: (count: number) => number | string = (count) => count;
  readonly #counts: Record<string, number> = {};

  add(kind: string, name: unknown, more: Partial<Row> = {}): Row {
    this.#counts[kind] = 1 + (this.#counts[kind] ?? 0);
    const id = this.idOf(this.#counts[kind]);
    const row = { kind, id, name, token: 'first-key', created_at: new Date().toISOString(), messages: [], ...more };
    this.rows.push(row);
    return row;
  }

  readonly fetch = async (url: unknown, init: RequestInit = {}): Promise<Response> => {
    const { pathname, searchParams } = new URL(String(url));
    const [, kind = '', id, below] = /^\/api\/v1\/(\w+)s(?:\/([^/]+))?(\/.*)?$/.exec(pathname) ?? [];
    const token = new Headers(init.headers).get('authorization')!.slice('Bearer '.length);
    this.requests.push(`${init.method} ${pathname}`);
    const intercepted = this.front(init.method!, pathname, token);
    if (intercepted) return intercepted;
    const own = this.rows.filter((row) => row.kind === kind && row.token === token);
    const offset = Number(searchParams.get('offset'));
    if (!id) return Response.json(kind === 'chat' ? own : { data: own.slice(offset, offset + 5), total: own.length });
    const row = own.find((one) => String(one.id) === id);
    if (!row) return Response.json({ error: 'Not found' }, { status: 404 });
    if (below) return Response.json({ data: row.messages });
    this.rows = this.rows.filter((other) => other !== row);
    return new Response(null, { status: 204 });
  };
}

/** How a create went: `lost` took effect and got no answer, `dropped` never arrived, `cut` is still in flight. */
export type Fate = 'answered' | 'refused' | 'lost' | 'dropped' | 'crashed' | 'cut';

const tenants = [{ token: 'first-key', jwt: 'first-jwt' }, { token: 'second-key' }];

/** A session of SOAT's on a fake target, with a way to put requests through its ledger as the client does. */
export function ledgerOn(fake: FakeTarget, out?: string, given: object[] = tenants) {
  const target: TargetConfig = { url: 'http://127.0.0.1:1', tenants: given };
  const transport = fetchTransport(fake.fetch);
  const listeners = { urls: [], close: async () => {} };
  const session = new Session({ api: registry.soat, target, transport, listeners, limits: { readLagMs: 0 }, out });
  onTestFinished(() => session.budget.close());
  const { ledger, client, contract } = session;

  function record(id: string, call: Call, status: number, body?: unknown, owner: object = session): Exchange {
    const answer = { operation: operationOf(contract, id), call, status, body, ok: status >= 200 && status < 300 };
    const exchange = { ...answer, endedAt: performance.now() } as Exchange;
    exchange.made = ledger.record(exchange, owner);
    return exchange;
  }

  function create(kind: 'conversation' | 'chat', fate: Fate, more: Call = {}, owner: object = session) {
    const id = kind === 'chat' ? 'createChat' : 'createConversation';
    const call = { body: { name: session.mark() }, ...more };
    ledger.intend(operationOf(contract, id), call, owner);
    const token = call.token ?? (target.tenants[call.tenant ?? 0] as { token: string }).token;
    const arrives = fate !== 'refused' && fate !== 'dropped';
    const row = arrives ? fake.add(kind, (call.body as Row).name, { token }) : undefined;
    const status = { answered: 201, refused: 400, crashed: 500, lost: 0, dropped: 504, cut: undefined }[fate];
    const body = fate === 'answered' ? row : status === 500 ? {} : undefined;
    return { row: row!, exchange: status === undefined ? undefined : record(id, call, status, body, owner) };
  }

  return { session, ledger, create, record, cleanUp: (owner?: object) => ledger.cleanUp(client, owner) };
}
