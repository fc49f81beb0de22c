// The transport under the AI SDK's own chat class, which is what useChat wraps.
import { chatTransport, toUIMessages } from '@turnwise/sdk/ai-sdk';
import type { Conversation } from '@turnwise/sdk/conversation';
import { AbstractChat, type ChatState, type UIMessage } from 'ai';
import { describe, expect, test, vi } from 'vitest';
import { AGENTS, chatStage, transcriptOf } from './chat-stage.ts';

class Chat extends AbstractChat<UIMessage> {}

function useChat(conversation: Conversation | Promise<Conversation>, messages: UIMessage[] = []): Chat {
  const state: ChatState<UIMessage> = {
    status: 'ready',
    error: undefined,
    messages,
    pushMessage: (message) => void state.messages.push(message),
    popMessage: () => void state.messages.pop(),
    replaceMessage: (index, message) => void state.messages.splice(index, 1, message),
    snapshot: structuredClone,
  };
  // A component makes a new transport each time it renders.
  const transport = {
    ...chatTransport(conversation),
    sendMessages: (options: any) => chatTransport(conversation).sendMessages(options),
  };
  return new Chat({ state, transport });
}

const shown = ({ messages }: { messages: UIMessage[] }) =>
  messages.map(
    ({ role, parts }) => `${role}: ${parts.flatMap((part) => (part.type === 'text' ? part.text : [])).join('|')}`,
  );

describe.each(['directly', 'through a relay'] as const)('useChat, %s', (route) => {
  const { mock, open } = chatStage(route);

  describe.each(AGENTS)('on %s', (vendor) => {
    test('shows text and tools, and the same text after a reload', async () => {
      const conversation = await open(vendor);
      const chat = useChat(Promise.resolve(conversation));
      const toolCalls = [{ name: 'find_order', args: { id: 7 }, result: { state: 'shipped' } }];
      mock[vendor].replyOnce([{ text: 'One moment.', toolCalls }, 'It has shipped.']);
      await chat.sendMessage({ text: 'Where is it?' });
      expect([chat.status, chat.error]).toEqual(['ready', undefined]);

      const tool = { type: 'dynamic-tool', toolName: 'find_order', state: 'output-available' };
      const around = (middle: object) => [{ text: 'One moment.' }, middle, { text: 'It has shipped.', state: 'done' }];
      const parts = {
        elva: around(tool),
        soat: [{ text: 'One moment.\n\nIt has shipped.' }],
        domus: around({ ...tool, input: { id: 7 }, output: { state: 'shipped' } }),
      };
      expect(chat.lastMessage?.parts).toMatchObject(parts[vendor]);
      const messages = toUIMessages(await (await open(vendor, conversation.id)).messages());
      expect(shown({ messages })).toEqual(shown(chat));
    });

    test('shows an error, and regenerate retries', async () => {
      const conversation = await open(vendor);
      const chat = useChat(conversation);
      mock[vendor].replyOnce({ text: 'Let me', error: 'The model is overloaded.' });
      await chat.sendMessage({ text: 'Hi' });
      expect([chat.status, chat.error?.message]).toEqual(['error', expect.stringContaining('failed')]);
      await chat.regenerate();
      expect([chat.status, ...shown(chat)]).toEqual(['ready', 'user: Hi', 'assistant: You said: Hi']);
      expect(await transcriptOf(conversation)).toEqual(shown(chat));
    });

    test('stops, and goes on', async () => {
      const chat = useChat(await open(vendor));
      const asked = vi.fn(() => ({ delayMs: Infinity }));
      mock[vendor].replyOnce(asked);
      const sending = chat.sendMessage({ text: 'Hi' });
      await vi.waitFor(() => expect(asked).toHaveBeenCalled(), 20_000);
      await chat.stop();
      await sending;
      expect([chat.status, chat.error]).toEqual(['ready', undefined]);
      await chat.sendMessage({ text: 'Next' });
      expect(shown(chat).at(-1)).toBe('assistant: You said: Next');
    });
  });

  test.each(['soat', 'domus'] as const)('retries on %s after a reload', async (vendor) => {
    const before = await open(vendor);
    mock[vendor].replyOnce({ text: 'Let me', error: 'Down' });
    await useChat(before).sendMessage({ text: 'Hi' });
    const after = await open(vendor, before.id);
    const chat = useChat(after, toUIMessages(await after.messages()));
    await chat.regenerate();
    expect(shown(chat)).toEqual(['user: Hi', 'assistant: You said: Hi']);
    expect(await transcriptOf(after)).toEqual(shown(chat));
  });

  test("leaves SOAT's tool for the app to run, and says that its output cannot be sent", async () => {
    const chat = useChat(await open('soat'));
    mock.soat.replyOnce({ requiresAction: [{ name: 'get_location' }] });
    await chat.sendMessage({ text: 'Where am I?' });
    expect(chat.lastMessage?.parts).toMatchObject([{ toolName: 'get_location', state: 'input-available' }]);
    await chat.sendMessage();
    expect(chat.error?.message).toContain("A tool's output cannot be sent");
  });

  test("delivers a ticket's message, and makes up no reply", async () => {
    const conversation = await open('velents');
    const chat = useChat(conversation);
    await chat.sendMessage({ text: 'Hi' });
    expect([chat.status, shown(chat), await transcriptOf(conversation)]).toEqual(['ready', ['user: Hi'], ['user: Hi']]);
  });

  test.each<[string, (chat: Chat) => Promise<void>, string]>([
    ['an edit', (chat) => chat.sendMessage({ text: 'New', messageId: chat.messages[2]!.id }), 'cannot be changed'],
    ['an earlier reply', (chat) => chat.regenerate({ messageId: chat.messages[1]!.id }), 'only the last'],
    ['a file', (chat) => chat.sendMessage({ files: [{ type: 'file', mediaType: 'a/b', url: 'data:,' }] }), 'only text'],
  ])('refuses %s, and changes nothing', async (_, act, words) => {
    const conversation = await open('soat');
    const chat = useChat(conversation);
    await chat.sendMessage({ text: 'One' });
    await chat.sendMessage({ text: 'Two' });
    const before = shown(chat);
    await act(chat);
    expect(chat.error?.message).toContain(words);
    expect(await transcriptOf(conversation)).toEqual(before);
  });
});
