import { createDomus, type MessageSegment } from '@turnwise/sdk/domus';
import { validator } from '@turnwise/sdk/domus/validator';
import { expect } from 'vitest';
import { all, type Tour } from './tour.ts';

export const domusTour: Tour = async (options, { token, userId, familyId }) => {
  const domus = createDomus({ ...options, token, userId, familyId, validator });

  const { conversation_id: voiceId, is_new } = await domus.getOrCreateVoiceConversationID();
  const name = 'shopping.add_items';
  const call: MessageSegment = { type: 'tool_call', tool_call: { id: 'c1', name, arguments: { items: ['rice'] } } };
  const result: MessageSegment = {
    type: 'tool_result',
    tool_result: { tool_call_id: 'c1', name, content: { added: 1 } },
  };
  const { turn_id: voiceTurn } = await domus.addVoiceAgentMessagesLLMF({
    body: {
      conversation_id: voiceId,
      is_new,
      source: 'voice',
      title: 'Shopping',
      model_messages: [
        { role: 'user', segments: [{ type: 'text', text: 'Add rice' }] },
        { role: 'assistant', segments: [call] },
      ],
    },
  });
  await domus.updateVoiceAgentTurnMessagesLLMF({
    body: { conversation_id: voiceId, turn_id: voiceTurn, model_message: { role: 'tool', segments: [result] } },
  });
  const stored = await domus.getVoiceAgentMessages({ query: { 'conversation-id': voiceId } });
  expect(stored.messages.map(({ role }) => role)).toEqual(['user', 'assistant', 'tool']);
  expect((await domus.buildVoiceAgentToolCards({ body: { segments: [call, result] } })).contents[0]?.type).toBe('card');
  const context = await domus.buildVoiceAgentContext({
    body: { user_id: userId, family_id: familyId, timezone: 'UTC' },
  });
  expect(context.environment.family_info?.family_id).toBe(familyId);

  const send = (content: string, stream_enabled: boolean, conversation_id?: string) =>
    domus.sendChatMessage({
      body: {
        conversation_id,
        contents: [{ id: crypto.randomUUID(), type: 'text', content }],
        metadata: { client_instance_id: 'tour', source: 'test' },
        stream_enabled,
      },
    });
  const { conversation_id, turn_id, contents } = await send('Héllo 😀', false);
  const path = { id: conversation_id };
  expect((await domus.generateChatConversationTitle({ path })).title).not.toBe('');
  const { items } = await domus.getChatTurnSuggestions({ path: { id: turn_id }, query: { conversation_id } });
  expect(items).not.toEqual([]);

  const answers = await domus.waitForTurn(await send('Héllo 😀', true, conversation_id));
  expect(answers).toMatchObject([{ role: 'assistant', contents: [{ content: contents?.[0]?.content }] }]);

  const history = (query: object) => all(domus.getChatConversationHistory({ path, query: { limit: 3, ...query } }));
  const forward = await history({ type: 'seq_forward', after_seq: 0 });
  expect(forward.map(({ role }) => role)).toEqual(['user', 'assistant', 'user', 'assistant']);
  expect(await history({ type: 'latest' })).toEqual(forward.toReversed());
  expect(new Set(await history({}))).toEqual(new Set(forward));
  const conversations = await all(domus.listChatConversations({ query: { limit: 1 } }));
  expect(conversations.map(({ id }) => id)).toEqual(expect.arrayContaining([voiceId, conversation_id]));

  const slow = await send('Take your time', true, conversation_id);
  await domus.interruptChatTurn({ path: { id: slow.turn_id }, body: { conversation_id, turn_id: slow.turn_id } });
  expect((await domus.waitForTurn(slow)).filter(({ status }) => status === 'completed')).toEqual([]);
  await expect(history({ type: 'seq_back' })).rejects.toMatchObject({ name: 'ApiError', code: expect.any(Number) });
};
