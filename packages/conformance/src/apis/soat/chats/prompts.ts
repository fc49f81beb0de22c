import type { JsonObject } from '../../../contract/json.ts';
import { asWritten } from '../../../engine/expectation.ts';
import { overhear } from '../../../engine/overhear.ts';
import { denseText } from '../../../engine/values.ts';
import type { Prompt } from '../../../listeners/prompt.ts';
import { completions } from '../rules.ts';
import { newChat, newConversation, newMessage, type Thing } from '../things.ts';
import type { SoatScenario, SoatTrial } from '../types.ts';
import { type CompletionOperation, complete, namesModel } from './completion.ts';

const reply = ['One, ', 'zwei – ', '三 🎉', '\n\nand "four".'];

/** The reasons that are untrue of a whole reply. The word for its end is open. */
const unfinished = /length|max.?tokens|tool|function|filter|error/i;

const operationFor = (chat?: Thing): CompletionOperation =>
  chat ? 'createChatCompletionForChat' : 'createChatCompletion';
const listenerChat = (t: SoatTrial, fields: JsonObject = {}): Promise<Thing> =>
  newChat(t, 0, { ai_provider_id: t.fixture('listenerProviderId'), ...fields });

/** Runs a completion on the model listener: for a chat, or without one the stateless kind. */
async function ask(
  t: SoatTrial,
  chat: Thing | undefined,
  fields: JsonObject = {},
  marker = t.mark(),
): Promise<{ prompt: Prompt; text: string }> {
  const provider = chat ? undefined : t.fixture('listenerProviderId');
  const body = { ai_provider_id: provider, messages: [{ role: 'user', content: marker }], ...fields };
  const { result, prompt } = await overhear(t, marker, [{ text: reply }], () =>
    complete(t, operationFor(chat), { ...chat?.at, body }),
  );
  const { text, models, finishReasons } = result;
  const other = models.find((model) => !namesModel(model, prompt.model));
  const misnamed = { message: 'The answer names a model that was not called.', cause: 'model' };
  t.check(completions.described, !other, { ...misnamed, expected: prompt.model, received: other });
  const untrue = finishReasons.find((reason) => unfinished.test(reason));
  const cut = { message: 'The model came to its own end, and finish_reason says otherwise.', cause: 'finish_reason' };
  t.check(completions.described, !untrue, { ...cut, expected: 'stop', received: untrue });
  return { prompt, text };
}

const systemText = ({ messages }: Prompt): string =>
  messages.flatMap(({ role, text }) => (role === 'system' ? text : [])).join('\n');

function conversation(stateless: boolean): SoatScenario {
  return {
    id: `prompts/${stateless ? 'stateless' : 'chat'}`,
    rules: [completions.messages, completions.answers, completions.streamedText, completions.described],
    async run(t) {
      t.listener('model');
      const chat = stateless ? undefined : await listenerChat(t);
      const operation = operationFor(chat);
      // No probes: the second call shows whether the first has left anything behind.
      for (const stream of [false, true]) {
        const marker = t.mark();
        const sent = [
          { role: 'system', content: `Be brief. ${t.mark()}` },
          { role: 'user', content: t.draw(denseText) },
          { role: 'assistant', content: 'Go on.' },
          { role: 'user', content: marker },
        ];
        const { prompt, text } = await ask(t, chat, { messages: sent, stream }, marker);
        const expected = sent.map(({ role, content }) => ({ role, content: asWritten('prompt text', content) }));
        const heard = prompt.messages.map(({ role, text: content }) => ({ role, content }));
        // A server may put instructions of its own beside the caller's.
        const ownSystem = ({ role, content }: (typeof heard)[number]): boolean =>
          role === 'system' && content !== sent[0]?.content;
        const merged = heard.some((message) => ownSystem(message) && message.content.includes(sent[0]?.content ?? ''));
        t.same(
          completions.messages,
          expected.slice(merged ? 1 : 0),
          heard.filter((message) => !ownSystem(message)),
          {
            message: 'The model got other messages.',
            operation,
          },
        );
        const rule = stream ? completions.streamedText : completions.answers;
        t.same(rule, reply.join(''), text, { message: "The text is not the model's.", operation });
      }
    },
  };
}

/** What completions promise about the prompt. They need a provider that points at the model listener. */
export const promptScenarios: SoatScenario[] = [
  conversation(false),
  conversation(true),
  {
    id: 'prompts/system-message',
    rules: [completions.storedSystem, completions.systemOverride],
    async run(t) {
      t.listener('model');
      const [stored, override] = [`Stored ${t.mark()}`, `Override ${t.mark()}`];
      const chat = await listenerChat(t, { system_message: stored });
      const heard = async (fields: JsonObject, marker?: string): Promise<string> =>
        systemText((await ask(t, chat, fields, marker)).prompt);
      let sent = true;
      for (const stream of [false, true]) {
        const received = await heard({ stream });
        sent &&= t.check(completions.storedSystem, received.includes(stored), {
          message: 'The model did not get the stored system message.',
          expected: stored,
          received,
        });
      }
      for (const stream of [false, true]) {
        await t.probe(`override, stream ${stream}`, async () => {
          const marker = t.mark();
          const messages = [
            { role: 'system', content: override },
            { role: 'user', content: marker },
          ];
          const during = await heard({ messages, stream }, marker);
          const replaced = during.includes(override) && !during.includes(stored);
          t.check(completions.systemOverride, replaced, {
            message: "The request's system message did not take the stored one's place.",
            expected: override,
            received: during,
          });
          const after = await heard({});
          const restored = !after.includes(override) && (after.includes(stored) || !sent);
          t.check(completions.systemOverride, restored, {
            message: 'The override outlasted its call.',
            expected: stored,
            received: after,
          });
        });
      }
    },
  },
  {
    id: 'prompts/model',
    rules: [completions.model],
    async run(t) {
      t.listener('model');
      const fallback = t.tenant().listenerProviderModel;
      const uses = async (
        chat: Thing | undefined,
        fields: JsonObject,
        expected: string | undefined,
        whose: string,
      ): Promise<void> => {
        const { prompt } = await ask(t, chat, fields);
        const holds = expected ? prompt.model === expected : !/^(chat|request)-model$/.test(prompt.model);
        t.check(completions.model, holds, {
          message: `The model that was called is not the ${whose}'s.`,
          expected,
          received: prompt.model,
          operation: operationFor(chat),
        });
      };
      for (const stream of [false, true]) {
        await t.probe(`chat, stream ${stream}`, async () => {
          const chat = await listenerChat(t, { model: 'chat-model' });
          await uses(chat, { model: 'request-model', stream }, 'request-model', 'request');
          await uses(chat, { stream }, 'chat-model', 'chat');
        });
        await t.probe(`stateless, stream ${stream}`, async () => {
          await uses(undefined, { model: 'request-model', stream }, 'request-model', 'request');
          await uses(undefined, { stream }, fallback, 'provider');
        });
      }
      await t.probe('chat without a model', async () => uses(await listenerChat(t), {}, fallback, 'provider'));
    },
  },
  {
    id: 'prompts/document',
    rules: [completions.document],
    async run(t) {
      t.listener('model');
      const chat = await listenerChat(t);
      const [question, answer, marker] = [`Question ${t.mark()}`, `Answer ${t.mark()}`, t.mark()];
      const source = await newConversation(t);
      const messages = [
        { role: 'user', document_id: await newMessage(t, source, question) },
        { role: 'assistant', document_id: await newMessage(t, source, answer) },
        { role: 'user', content: marker },
      ];
      const { prompt } = await ask(t, chat, { messages }, marker);
      const has = (role: string, text: string): boolean =>
        prompt.messages.some((heard) => heard.role === role && heard.text.includes(text));
      t.check(completions.document, has('user', question) && has('assistant', answer), {
        message: "The model did not get the documents' text.",
        expected: [question, answer, marker],
        received: prompt.messages,
      });
    },
  },
];
