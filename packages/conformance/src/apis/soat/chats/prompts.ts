import { asWritten, defineRule } from '../../../packs/authoring.ts';
import { overhear } from '../../overhear.ts';
import { type Context, newChat, newConversation, newMessage, type Thing, withAnyText } from '../things.ts';
import { answers, complete, described, forChat, namesModel, ofBoth, stateless } from './completions.ts';

// These rules need a provider that points at the model listener.

const reply = ['One, ', 'zwei – ', '三 🎉', '\n\nand "four".'];

/** The reasons that are untrue of a whole reply. The word for its end is open. */
const unfinished = /length|max.?tokens|tool|function|filter|error/i;

function listenerChat(t: Context, fields = {}) {
  t.listener('model');
  return newChat(t, 0, fields, t.fixture('listenerProviderId'));
}

/** Runs a completion for a chat, or without one the stateless kind. A user's marker follows the given messages. */
async function ask(t: Context, chat: Thing | undefined, fields = {}, messages: object[] = []) {
  const [operation, marker] = [chat ? forChat : stateless, t.unique()];
  const provider = chat ? undefined : t.fixture('listenerProviderId');
  const body = { ai_provider_id: provider, messages: [...messages, { role: 'user', content: marker }], ...fields };
  const { result, prompt } = await overhear(t, marker, [{ text: reply }], () =>
    complete(t, operation, { ...chat?.at, body }),
  );
  const other = result.models.find((model) => !namesModel(model, prompt.model));
  const misnamed = { rule: described, cause: 'model', expected: prompt.model, received: other };
  t.verify(!other, 'The answer names a model that was not called.', misnamed);
  const untrue = result.finishReasons.find((reason) => unfinished.test(reason));
  const cut = { rule: described, cause: 'finish_reason', expected: 'stop', received: untrue };
  t.verify(!untrue, 'The model came to its own end, and finish_reason says otherwise.', cut);
  return { ...prompt, text: result.text, marker, operation };
}

const streamedText = defineRule({
  ...ofBoth,
  id: 'soat/completions/stream-has-the-text',
  promise: "The chunks of a stream add up to the model's text.",
});

const messagesReach = defineRule({
  ...ofBoth,
  ...withAnyText,
  id: 'soat/completions/messages-reach-model',
  promise: "The model gets the request's messages, in order and with their roles, and none of an earlier call.",
  also: [answers, streamedText, described],
  async check(t, given) {
    t.listener('model');
    async function askTwice(chat?: Thing) {
      // The second call shows whether the first has left anything behind.
      for (const stream of [false, true]) {
        const system = `Be brief. ${t.unique()}`;
        const sent = [
          { role: 'system', content: system },
          { role: 'user', content: given.text },
          { role: 'assistant', content: 'Go on.' },
        ];
        const { messages, text, marker, operation } = await ask(t, chat, { stream }, sent);
        // A server may put instructions of its own beside the caller's, or around them.
        const own = messages.filter(({ role, text }) => role === 'system' && text !== system);
        const heard = messages.filter((one) => !own.includes(one)).map(({ role, text }) => ({ role, content: text }));
        const expected = [...sent, { role: 'user', content: marker }]
          .slice(own.some(({ text }) => text.includes(system)) ? 1 : 0)
          .map(({ role, content }) => ({ role, content: asWritten('prompt text', content) }));
        t.expect.soft(heard, 'The model got other messages.', { operation }).toEqual(expected);
        t.expect
          .soft(text, stream ? streamedText : answers, "The text is not the model's.", { operation })
          .toBe(reply.join(''));
      }
    }
    await t.part('chat', async () => askTwice(await listenerChat(t)));
    await t.part('stateless', askTwice);
  },
});

const systemOverride = defineRule({
  id: 'soat/completions/system-override',
  promise: "A system message in the request takes the place of the chat's, for that call only.",
  operation: forChat,
});

const storedSystem = defineRule({
  ...withAnyText,
  id: 'soat/completions/stored-system-message',
  promise: "The chat's system message goes with every completion.",
  operation: forChat,
  also: [systemOverride],
  async check(t, { text }) {
    // What becomes of the text after each mark is the business of the rules about values.
    const [stored, override] = [`Stored ${t.unique()}`, `Override ${t.unique()}`];
    const chat = await listenerChat(t, { system_message: `${stored} ${text}` });
    async function heard(stream?: boolean, sent?: object[]) {
      const { messages } = await ask(t, chat, { stream }, sent);
      return messages.flatMap(({ role, text }) => (role === 'system' ? text : [])).join('\n');
    }
    let isSent = true;
    for (const stream of [false, true]) {
      const received = await heard(stream);
      const message = 'The model did not get the stored system message.';
      isSent &&= t.verify(received.includes(stored), message, { expected: stored, received });
    }
    for (const stream of [false, true]) {
      await t.part(`override, stream ${stream}`, async () => {
        const during = await heard(stream, [{ role: 'system', content: `${override} ${text}` }]);
        const message = "The request's system message did not take the stored one's place.";
        const isReplaced = during.includes(override) && !during.includes(stored);
        t.verify(isReplaced, systemOverride, message, { expected: override, received: during });
        const after = await heard();
        const isRestored = !after.includes(override) && (after.includes(stored) || !isSent);
        t.verify(isRestored, systemOverride, 'The override outlasted its call.', { expected: stored, received: after });
      });
    }
  },
});

const modelPrecedence = defineRule({
  ...ofBoth,
  id: 'soat/completions/model-precedence',
  promise: "The model is the request's, else the chat's, else the provider's.",
  async check(t) {
    t.listener('model');
    async function uses(whose: 'request' | 'chat' | 'provider', chat?: Thing, stream?: boolean) {
      const expected = whose === 'provider' ? t.tenant().listenerProviderModel : `${whose}-model`;
      const { model: received, operation } = await ask(t, chat, {
        model: whose === 'request' ? expected : undefined,
        stream,
      });
      const holds = expected ? received === expected : !/^(chat|request)-model$/.test(received);
      t.verify(holds, `The model that was called is not the ${whose}'s.`, { expected, received, operation });
    }
    for (const stream of [false, true]) {
      await t.part(`chat, stream ${stream}`, async () => {
        const chat = await listenerChat(t, { model: 'chat-model' });
        for (const whose of ['request', 'chat'] as const) await uses(whose, chat, stream);
      });
      await t.part(`stateless, stream ${stream}`, async () => {
        for (const whose of ['request', 'provider'] as const) await uses(whose, undefined, stream);
      });
    }
    await t.part('chat without a model', async () => uses('provider', await listenerChat(t)));
  },
});

const documentIsContent = defineRule({
  ...withAnyText,
  id: 'soat/completions/document-is-content',
  promise: 'A message with document_id reaches the model as the text of that document.',
  operation: forChat,
  async check(t, { text }) {
    const [chat, source] = [await listenerChat(t), await newConversation(t)];
    const expected = Object.entries({ user: `Question ${t.unique()}`, assistant: `Answer ${t.unique()}` });
    const sent = [];
    for (const [role, start] of expected)
      sent.push({ role, document_id: await newMessage(t, source, `${start} ${text}`) });
    const { messages } = await ask(t, chat, {}, sent);
    const holds = expected.every(([role, start]) =>
      messages.some((one) => one.role === role && one.text.includes(start)),
    );
    t.verify(holds, "The model did not get the documents' text.", {
      expected: Object.fromEntries(expected),
      received: messages,
    });
  },
});

export const promptRules = [messagesReach, storedSystem, modelPrecedence, documentIsContent];
