import { createSoat } from '@turnwise/sdk/soat';
import { validator } from '@turnwise/sdk/soat/validator';
import { expect } from 'vitest';
import { all, type Tour } from './tour.ts';

export const soatTour: Tour = async (options, { token, agentId, aiProviderId }) => {
  const soat = createSoat({ ...options, token, validator });

  const chat = await soat.createChat({ body: { ai_provider_id: aiProviderId, name: 'Help' } });
  const chatPath = { chat_id: chat.id };
  expect(await soat.getChat({ path: chatPath })).toEqual(chat);
  expect(await soat.listChats()).toContainEqual(chat);
  const actor = await soat.createChatActor({ path: chatPath, body: { name: 'Zoë' } });

  const messages = [{ role: 'user' as const, content: 'Say héllo 😀' }];
  const stateless = { body: { ai_provider_id: aiProviderId, messages } };
  const text = (await soat.createChatCompletion(stateless)).choices[0]?.message.content;
  expect(text).toContain('héllo 😀');
  expect((await (await soat.streamChatCompletion(stateless)).final()).text).toBe(text);
  const inChat = { path: chatPath, body: { messages } };
  expect((await soat.createChatCompletionForChat(inChat)).choices[0]?.message.content).toBe(text);
  const chunks = await all(await soat.streamChatCompletionForChat(inChat));
  expect(chunks.map(({ choices }) => choices[0]?.delta.content ?? '').join('')).toBe(text);

  const conversation = await soat.createConversation();
  const path = { conversation_id: conversation.id };
  expect(await soat.getConversation({ path })).toEqual(conversation);
  expect(await all(soat.listConversations({ query: { limit: 1 } }))).toContainEqual(conversation);

  const say = (message: string) =>
    soat.addConversationMessage({ path, body: { role: 'user', message, actor_id: actor.id } });
  const [first, second, third] = [await say('One'), await say('Two'), await say('Three')];
  await soat.removeConversationMessage({ path: { ...path, document_id: second.document_id } });
  const generated = await soat.generateConversationMessage({ path, body: { agent_id: agentId } });
  expect.assert(generated.status === 'completed');
  expect(await all(soat.listConversationMessages({ path, query: { limit: 2 } }))).toEqual([
    first,
    third,
    generated.message,
  ]);
  expect(await soat.listConversationActors({ path })).toContainEqual(expect.objectContaining({ name: 'Zoë' }));

  expect(await soat.replaceConversationTags({ path, body: { a: '1' } })).toEqual({ a: '1' });
  expect(await soat.mergeConversationTags({ path, body: { b: '2' } })).toEqual({ a: '1', b: '2' });
  expect(await soat.getConversationTags({ path })).toEqual({ a: '1', b: '2' });
  expect(await soat.updateConversation({ path, body: { status: 'closed' } })).toMatchObject({ status: 'closed' });

  await soat.deleteConversation({ path });
  await soat.deleteChat({ path: chatPath });
  await expect(soat.getConversation({ path })).rejects.toMatchObject({ name: 'ApiError', status: 404 });
  await expect(soat.streamChatCompletionForChat(inChat)).rejects.toMatchObject({ name: 'ApiError', status: 404 });
};
