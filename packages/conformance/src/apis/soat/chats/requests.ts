import { unknownId } from '../../../values/unknown-id.ts';
import { completions, messages } from '../rules.ts';
import { newChat, newConversation, newMessage } from '../things.ts';
import type { SoatScenario } from '../types.ts';
import { complete } from './completion.ts';

const hello = [{ role: 'user', content: 'Say hello.' }];

/** What completions promise and show with any provider. */
export const completionScenarios: SoatScenario[] = [
  {
    id: 'completions/stateless',
    rules: [completions.answers, completions.streams, completions.described],
    async run(t) {
      const body = { ai_provider_id: t.fixture('aiProviderId'), messages: hello };
      for (const stream of [undefined, false, true]) {
        await t.probe(`stream ${stream}`, () => complete(t, 'createChatCompletion', { body: { ...body, stream } }));
      }
    },
  },
  {
    id: 'completions/not-found',
    rules: [completions.notFound],
    async run(t) {
      // A real id only lends its form. Without a provider, the vendor's examples do.
      const provider = t.tenant().aiProviderId;
      await t.probe('provider', async () => {
        const body = { ai_provider_id: unknownId(provider ?? 'aip_0000000000000000'), messages: hello, stream: true };
        const answer = await t.call('createChatCompletion', { body, about: 'unknown-provider' });
        t.refused(completions.notFound, answer, 'an unknown provider', [404]);
      });
      await t.probe('chat', async () => {
        const chat = provider ? (await t.trail.aside(() => newChat(t))).value.id : 'cht_0000000000000000';
        const call = {
          path: { chat_id: unknownId(chat) },
          body: { messages: hello, stream: true },
          about: 'unknown-chat',
        };
        t.refused(completions.notFound, await t.call('createChatCompletionForChat', call), 'an unknown chat', [404]);
      });
    },
  },
  {
    id: 'completions/documents',
    rules: [completions.contentOrDocument, completions.notEmpty, messages.isDocument],
    async run(t) {
      const { at } = await newChat(t);
      const own = async (): Promise<string> => newMessage(t, await newConversation(t), 'Say hello.');
      const document = t.tenant().documentId ?? (await own());
      const invalid = {
        both: [
          'a message with both content and document_id',
          { role: 'user', content: 'Hello', document_id: document },
        ],
        neither: ['a message with neither content nor document_id', { role: 'user' }],
        system: ['a system message with a document_id', { role: 'system', document_id: document }],
      } as const;
      for (const [label, [what, message]] of Object.entries(invalid)) {
        await t.probe(label, async () => {
          const body = { messages: label === 'system' ? [message, ...hello] : [message] };
          const answer = await t.call('createChatCompletionForChat', {
            ...at,
            body,
            invalid: true,
            about: `message-${label}`,
          });
          // The schema allows a message with neither, and the prose does not forbid it.
          t.refused(label === 'neither' ? completions.notEmpty : completions.contentOrDocument, answer, what, [400]);
        });
      }
      await t.probe('own document', async () => {
        const body = { messages: [{ role: 'user', document_id: await own() }] };
        await t.ok('createChatCompletionForChat', { ...at, body }, messages.isDocument);
        t.pass(messages.isDocument);
      });
    },
  },
];
