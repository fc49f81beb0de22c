import { expect, test } from 'vitest';
import { collect, start, startChat, textMessage } from './setup.ts';

test('Elva: a conversation with messages, an ended one, and no credits', async () => {
  const { mock, elva, path, send } = await startChat();
  const messages = ['Hi', 'Hello!', { role: 'admin' as const, content: 'Taking over.' }, 'Thanks'];
  const ended = { conversationId: await mock.elva.addConversation({ messages, status: 'ended' }) };
  expect(await elva.getConversation({ path: ended })).toMatchObject({
    status: 'ended',
    messages: ['user', 'assistant', 'admin', 'user'].map((role) => ({ role })),
  });
  await mock.elva.setCredits(1);
  await send();
  await expect(send()).rejects.toMatchObject({ status: 402, body: { totalBalance: 0 } });
  await mock.elva.endConversation(path.conversationId);
  await expect(send()).rejects.toMatchObject({ status: 409 });
});

test('SOAT: conversations with authors and tags, many of them, and a chat', async () => {
  const { mock, soat } = start();
  const { actorId, agentId } = mock.soat.credentials;
  const settings = { name: 'Refund', status: 'closed', tags: { a: 'b' } } as const;
  const path = { conversation_id: await mock.soat.addConversation({ ...settings, messages: ['Hi', 'Hello!', 'Bye'] }) };
  expect(await soat.getConversation({ path })).toMatchObject({ name: 'Refund', status: 'closed' });
  expect(await soat.getConversationTags({ path })).toEqual({ a: 'b' });
  const { data } = await soat.listConversationMessages({ path });
  expect(data.map((message) => message.actor_id ?? message.agent_id)).toEqual([actorId, agentId, actorId]);
  await soat.removeConversationMessage({ path: { ...path, document_id: data[0]!.document_id } });
  expect(await soat.listConversationActors({ path })).toMatchObject([{ id: actorId }]);

  await mock.soat.addConversations(60);
  expect((await collect(soat.listConversations())).at(-1)).toMatchObject({ name: 'Conversation 60' });
  const chat_id = await mock.soat.addChat({ systemMessage: 'Be brief.' });
  expect(await soat.getChat({ path: { chat_id } })).toMatchObject({ system_message: 'Be brief.' });
});

test("Velents: 60 tickets, and an agent's reply", async () => {
  const { mock, velents } = start();
  const tickets = await mock.velents.addTickets(60, (number) => ({ priority: number === 60 ? 'high' : 'low' }));
  expect(await collect(velents.listTickets())).toEqual(tickets.toReversed());
  expect(tickets[59]).toMatchObject({ subject: 'Ticket 60', priority: 'high' });

  const { public_id, conversation_id } = await mock.velents.addTicket({ description: 'Late', messages: ['Sorry!'] });
  await mock.velents.replyToTicket(public_id, 'It left today.', { agentName: 'Sam' });
  await mock.velents.setTicketStatus(public_id, 'resolved');
  expect((await velents.getHistory({ path: { Conversation: conversation_id } })).data).toMatchObject([
    { body: 'Late', author: { type: 'customer' } },
    { body: 'Sorry!', author: { type: 'agent' } },
    { body: 'It left today.', author: { type: 'agent', name: 'Sam' } },
  ]);
  expect((await velents.getTicket({ path: { public_id } })).data.status).toBe('resolved');
});

test('Velents: webhooks are recorded, and follow the contact script', async () => {
  const { mock, velents } = start();
  const exchanges = [{ customer: 'Yes', agent: 'Good', extracted: { ok: true } }];
  await mock.velents.setContactScript({ greeting: 'Hello {name}', exchanges });
  const webhook = { link: 'https://hooks.example.test/in', headers: { 'x-key': 'k' }, body: { order: 7 } };
  await velents.dispatch({ body: { channel_id: 2, phone: '+12025550143', values: { name: 'Zoë' }, webhook } });
  const sent = await mock.velents.webhooks();
  expect(sent.map(({ body }) => body.event.type)).toEqual(['onStarted', 'onMessage', 'onUpdate', 'onEnded']);
  expect(sent[3]).toMatchObject({
    url: webhook.link,
    headers: webhook.headers,
    body: { order: 7, result: { extraction: { ok: true }, history: [{ message: 'Hello Zoë' }, {}, {}] } },
  });
  mock.reset();
  expect(await mock.velents.webhooks()).toEqual([]);
});

test('Domus: a conversation of two turns, many of them, and the pause of stream mode', async () => {
  const { mock, domus } = start();
  const id = await mock.domus.addConversation({ messages: ['Plan dinner', 'Pasta?', 'Yes', 'Done.'] });
  const { messages } = await domus.getChatConversationHistory({ path: { id }, query: { type: 'latest' } });
  expect(messages.map(({ role }) => role)).toEqual(['user', 'assistant', 'user', 'assistant']);
  const lastRound = await domus.getVoiceAgentMessages({ query: { 'conversation-id': id, limit: 1 } });
  expect(lastRound.messages).toHaveLength(2);
  await mock.domus.addConversations(25);
  const titles = (await collect(domus.listChatConversations())).map(({ title }) => title);
  expect([titles.length, titles[0], titles[25]]).toEqual([26, 'Conversation 25', 'Plan dinner']);

  await mock.domus.setStreamPause(0);
  await domus.sendChatMessage(textMessage('Hi', true));
  expect((await domus.listChatConversations()).conversations[0]!.active_turn_id).toBeNull();
});

test('a mistake is refused with its remedy, and stores nothing', async () => {
  const { mock, soat, velents } = start();
  const mistakes: [Promise<unknown>, string][] = [
    [mock.elva.addConversation({ ended: true } as never), 'unknown key "ended". Use one of: messages, status'],
    [mock.elva.endConversation('none'), 'Give an id from since the last reset().'],
    [mock.elva.setCredits(-1), 'Give a whole number from 0 up.'],
    [mock.soat.addConversation({ messages: [{ role: 'bot' as never, content: 'Hi' }] }), 'Use one of: user,'],
    [mock.soat.addConversations(1e9), 'Give a whole number from 0 to 100000.'],
    [mock.velents.addTickets(3, (n) => ({ priority: n < 3 ? 'low' : ('soon' as never) })), 'The field "priority"'],
    [mock.velents.replyToTicket('none', 'Hi'), 'Give the public_id'],
    [mock.domus.addConversation({ messages: 'Hi' as never }), 'messages is not a list.'],
  ];
  await Promise.all(mistakes.map(([mistake, message]) => expect(mistake).rejects.toThrow(message)));
  expect([(await soat.listConversations()).total, (await velents.listTickets()).data]).toEqual([0, []]);
});
