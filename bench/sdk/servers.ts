// The far end of the SDK benchmark, in a process of its own: the reference server, and one that does next to nothing.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { startServer } from '@turnwise/server';

export interface Servers {
  emptyUrl: string;
  soatUrl: string;
  soatToken: string;
}

const EVENTS_PER_WRITE = 100;
const usage = { promptTokens: 12, completionTokens: 9, totalTokens: 21 };
const message = { role: 'assistant', content: 'Your order left the warehouse this morning.' };
const reply = JSON.stringify({ conversationId: 'c1', message, messages: [message], toolCalls: [], usage });
const frame = (event: unknown) => `data: ${JSON.stringify(event)}\n\n`;
const batch = Buffer.from(frame({ type: 'content', content: 'token ' }).repeat(EVENTS_PER_WRITE));

const server = createServer(async (request, response) => {
  const body: { stream?: boolean; message?: string } = JSON.parse((await text(request)) || '{}');
  if (!body.stream) {
    response.setHeader('content-type', 'application/json').end(reply);
    return;
  }
  // A streamed message is the number of events to send.
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  for (let sent = 0; sent < Number(body.message); sent += EVENTS_PER_WRITE) {
    if (!response.write(batch)) await once(response, 'drain');
  }
  response.end(frame({ type: 'done', usage }));
});

await once(server.listen(0, '127.0.0.1'), 'listening');

const { config } = await startServer({ apis: ['soat'], log: false });
const soat = config.apis.soat as unknown as { url: string; tenants: [{ token: string }] };
const servers: Servers = {
  emptyUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  soatUrl: soat.url,
  soatToken: soat.tenants[0].token,
};
process.send?.(servers);
process.on('disconnect', () => process.exit());
