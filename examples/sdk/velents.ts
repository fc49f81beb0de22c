// Sends a WhatsApp batch from a CSV file, and follows each conversation to its end through webhooks.
// The receiver is on loopback, so start the reference server with --allow-outbound 127.0.0.1.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { toNodeListener } from '@turnwise/sdk/node';
import { createVelents } from '@turnwise/sdk/velents';
import { readBatchRows } from '@turnwise/sdk/velents/csv';
import { readWebhook, WebhookError } from '@turnwise/sdk/velents/webhooks';
import { setting } from './settings.ts';

const velents = createVelents({ baseUrl: setting('BASE_URL'), agentToken: setting('AGENT_TOKEN') });

const { data: valueKeys } = await velents.getAgentValues();
const { rows, errors } = readBatchRows(await readFile(setting('CSV_FILE')), { valueKeys });
for (const { message } of errors) console.log(message);
if (rows.length === 0) process.exit(1);

// Velents does not sign its webhooks. A header that only it and we know stands in for a signature.
const headers = { 'X-Hook-Secret': crypto.randomUUID() };
const ended = new Set<number>();

async function receive(request: Request): Promise<Response> {
  try {
    const webhook = await readWebhook(request, { headers });
    if (webhook.type === 'onEnded') {
      console.log(`${webhook.conversation.phone} ended after ${webhook.result.history.length} messages`);
      if (ended.add(webhook.conversation.id).size === rows.length) receiver.close();
    }
    return new Response(null, { status: 204 });
  } catch (error) {
    if (!(error instanceof WebhookError)) throw error;
    console.error(error.message);
    return new Response(null, { status: error.status });
  }
}

const receiver = createServer(toNodeListener(receive));
await once(receiver.listen(0, '127.0.0.1'), 'listening');

const link = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`;
await velents.createBatch({
  body: { channel_id: 2, name: 'Delivery reminders', rows, webhook: { link, headers } },
});
