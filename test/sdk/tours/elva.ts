import { createElva } from '@turnwise/sdk/elva';
import { validator } from '@turnwise/sdk/elva/validator';
import { expect } from 'vitest';
import type { Tour } from './tour.ts';

export const elvaTour: Tour = async (options, { token, agentId }) => {
  const elva = createElva({ ...options, token, validator });

  const { conversationId } = await elva.createConversation({ body: { agentId, metadata: { plan: 'free' } } });
  const path = { conversationId };
  const reply = await elva.sendMessage({ path, body: { message: 'Héllo 😀' } });
  const metadata = { plan: 'pro' };
  expect(await elva.updateConversationMetadata({ path, body: { metadata } })).toMatchObject({ metadata });
  const note = { message: 'Refunded', username: 'Zoë' };
  expect(await elva.addManualMessage({ path, body: note })).toMatchObject({ addedBy: 'Zoë' });
  const streamed = await (await elva.streamMessage({ path, body: { message: 'Thank you' } })).final();
  expect(streamed.usage?.totalTokens).toBeGreaterThan(0);

  expect(await elva.endConversation({ path })).toEqual({ conversationId, status: 'ended' });
  const { messages } = await elva.getConversation({ path });
  const texts = ['Héllo 😀', reply.message.content, 'Refunded', 'Thank you', streamed.text];
  expect(messages.map(({ content }) => content)).toEqual(texts);
  const late = elva.streamMessage({ path, body: { message: 'Hello?' } });
  await expect(late).rejects.toMatchObject({ name: 'ApiError', status: 409 });
};
