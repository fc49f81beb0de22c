import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { createVelents } from '@turnwise/sdk/velents';
import { readBatchRows } from '@turnwise/sdk/velents/csv';
import { validator } from '@turnwise/sdk/velents/validator';
import { parseWebhook, type Webhook } from '@turnwise/sdk/velents/webhooks';
import { expect, onTestFinished, vi } from 'vitest';
import { all, type Tour } from './tour.ts';

export const velentsTour: Tour = async (options, { agentToken, supportToken }) => {
  const velents = createVelents({ ...options, agentToken, supportToken, validator });

  const { data: agent } = await velents.getAgent();
  const { data: valueKeys } = await velents.getAgentValues();
  const { rows } = readBatchRows(`${await velents.getBatchTemplate()}\n+1 202 555 0144,Zoë`, { valueKeys });
  expect(rows).toEqual([{ phone: '+12025550144', values: { [valueKeys[0]!]: 'Zoë' } }]);

  const { link, events } = await receiveWebhooks();
  const webhook = { link, body: { campaign: 'spring' } };
  await velents.createBatch({ body: { channel_id: 2, name: 'Spring', rows, webhook } });
  await velents.dispatch({ body: { channel_id: 3, phone: '+12025550143', webhook } });
  await vi.waitUntil(() => events.filter(({ type }) => type === 'onEnded').length === 2, 30_000);
  expect(new Set(events.map(({ type }) => type))).toEqual(new Set(['onStarted', 'onMessage', 'onUpdate', 'onEnded']));
  expect(events.find(({ conversation }) => conversation.phone === '+12025550144')).toMatchObject({
    type: 'onStarted',
    agent: { id: agent.id },
    conversation: rows[0],
    custom: webhook.body,
  });

  expect((await velents.getTenant()).data.abilities).toContain('Tickets-Create');
  const body = { subject: 'Late parcel', description: 'Due on Monday', tags: ['delivery'] };
  const created = await velents.createTicket({ body }).withResponse();
  expect(created.rateLimit).toMatchObject({ limit: 30, remaining: 29 });
  const { public_id, conversation_id } = created.data.data;
  expect((await velents.getTicket({ path: { public_id } })).data.tags).toEqual(['delivery']);

  // One more than a page holds.
  for (let count = 0; count < 25; count++) await velents.createTicket({ body: { subject: `Case ${count}` } });
  expect((await all(velents.listTickets()))[25]).toEqual(created.data.data);

  const path = { Conversation: conversation_id };
  await velents.sendMessage({ path, body: { message: 'Any news?' } });
  const { data: history } = await velents.getHistory({ path });
  const written = history.filter(({ author }) => author.type === 'customer');
  expect(written.map(({ body }) => body)).toEqual(['Due on Monday', 'Any news?']);
  await expect(velents.dispatch({ body: { channel_id: 2, phone: 'none' } })).rejects.toMatchObject({
    status: 422,
    fieldErrors: { phone: [expect.any(String)] },
  });
};

async function receiveWebhooks() {
  const events: Webhook[] = [];
  const server = createServer(async (request, response) => {
    events.push(parseWebhook(await buffer(request)));
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { link: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, events };
}
