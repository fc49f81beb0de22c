import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { openConversation } from '@turnwise/sdk/conversation';
import { toNodeListener } from '@turnwise/sdk/node';
import { createRelay } from '@turnwise/sdk/relay';
import { createClient, type Settings } from './client.ts';
import { loadPage } from './page.ts';

/** Serves the page, and relays its conversation to the vendor. The token never leaves this process. */
export async function startApp(settings: Settings, port = 0): Promise<{ url: string; close(): void }> {
  const client = createClient(settings);
  // An app with accounts checks here that `id` belongs to the user who is signed in.
  const relay = createRelay((id) => openConversation(client, { agentId: settings.agentId, id }));
  const page = await loadPage();

  const server = createServer(
    toNodeListener((request) => {
      const { pathname } = new URL(request.url);
      return pathname === '/api/chat' ? relay(request) : page(pathname);
    }),
  );
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
