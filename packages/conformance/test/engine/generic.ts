import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import type { ApiEntry } from '../../src/config/schema.ts';
import type { Api } from '../../src/engine/api.ts';
import type { Call } from '../../src/engine/exchange.ts';
import { genericPreflight } from '../../src/engine/preflight.ts';
import type { Trial } from '../../src/engine/trial.ts';
import { finishReport } from '../../src/report/finish.ts';
import { runCheck } from '../../src/run/check.ts';
import { contractFrom } from '../contract/document.ts';
import { listen } from '../http/local.ts';

export type Heard = Pick<IncomingMessage, 'method' | 'headers'> & { url: string; body: string };
/** A body that is not text is sent as JSON. A stream is left open. */
export type Reply = [status: number, body?: unknown, headers?: Record<string, string>];

interface Setup {
  document: object;
  target?: Partial<ApiEntry>;
  reply?(request: Heard): Reply;
  candidates?: string[];
  run?(send: (operation: string, call?: Call) => ReturnType<Trial['call']>, t: Trial): Promise<unknown>;
}

/** Runs one scenario of an API that is known by its document, against a server on loopback. */
export async function runGeneric({ document, target, reply = () => [200], candidates, run }: Setup) {
  const heard: Heard[] = [];
  const host = await listen(async (request, response) => {
    const one = {
      method: request.method,
      url: String(request.url),
      headers: request.headers,
      body: await text(request),
    };
    heard.push(one);
    const [status, body = '', headers = {}] = reply(one);
    const isText = typeof body === 'string';
    response.writeHead(status, { ...(!isText && { 'content-type': 'application/json' }), ...headers });
    if (headers['content-type'] === 'text/event-stream') response.write(body);
    else response.end(isText ? body : JSON.stringify(body));
  });
  const api: Api = {
    name: 'pets',
    contract: await contractFrom(document),
    generic: true,
    scenarios: [
      { id: 'only', rules: [], run: async (t) => void (await run?.((id, call) => t.call(id as never, call), t)) },
    ],
    transitions: [],
    tokenField: () => 'token',
    preflight: async (t, tenant) =>
      candidates &&
      genericPreflight(
        t,
        tenant,
        candidates.map((id) => [id, {}]),
      ),
    refusals: { invalid: [], credentials: [] },
    footprint: { kinds: {}, creates: () => undefined, made: () => [] },
    fields: {},
    credentials: [],
  };
  const entry = { url: `http://${host}`, tenants: [{}], generic: true, ...target };
  const config = { apis: { pets: entry }, network: { noProxy: '*' }, limits: { requestsPerSecond: 10_000 } };
  const report = finishReport(await runCheck(config, [api], { seed: 1 }));
  return {
    heard,
    report,
    ids: report.findings.map(({ id, severity }) => `${severity} ${id.replace('pets/contract/', '')}`),
  };
}
