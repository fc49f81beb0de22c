import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { startServer } from '@turnwise/server';

/** The reference SOAT server behind a proxy that, while `faulty`, makes PATCH replace the tags. */
export async function startFaultySoat() {
  const server = await startServer({ apis: ['soat'], log: false });
  const state = { faulty: true, onRequest: (_method: string, _path: string) => {} };
  const proxy = createServer((incoming, outgoing) => {
    const { method = '', url = '', headers } = incoming;
    state.onRequest(method, url);
    const replaced = state.faulty && method === 'PATCH' && url.endsWith('/tags');
    const forwarded = request(server.url + url, { method: replaced ? 'PUT' : method, headers }, (answer) => {
      answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers));
    });
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/soat`;
  const entry = server.config.apis.soat as any;
  return {
    state,
    url,
    directUrl: entry.url as string,
    token: entry.tenants[0].token as string,
    config: { apis: { soat: { ...entry, url } } },
    async close() {
      proxy.close().closeAllConnections();
      await server.close();
    },
  };
}
