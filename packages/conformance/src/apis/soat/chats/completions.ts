import { defineRule, optional, type RuleRequest, valueAt, values } from '../../../packs/authoring.ts';
import { type Context, everywhere, newChat, newConversation, newMessage, sayHello } from '../things.ts';

export const [stateless, forChat] = ['createChatCompletion', 'createChatCompletionForChat'] as const;
export type Completion = typeof stateless | typeof forChat;
export const ofBoth = { ...everywhere, operation: [stateless, forChat] };

/** Whether a name is that of the model that was called. A server may put the provider or a version beside it. */
export const namesModel = (name: string, called: string) => name.includes(called);

const textsAt = (parts: unknown[], ...path: (string | number)[]) =>
  parts
    .map((part) => valueAt(part, path))
    .filter((value): value is string => typeof value === 'string' && value !== '');

/** A completion's text, and what its answer or its chunks say of it. */
const account = (text: string, parts: unknown[]) => ({
  text,
  models: textsAt(parts, 'model'),
  finishReasons: textsAt(parts, 'choices', 0, 'finish_reason'),
});

export const streams = defineRule({
  ...ofBoth,
  id: 'soat/completions/stream-ends-with-done',
  promise: 'A stream is JSON chunks, one to a line, and then data: [DONE], once and last.',
});

export const described = defineRule({
  id: 'soat/completions/described-truly',
  promise: "A completion's object, model and finish_reason, where present, are true of it.",
  operation: ofBoth.operation,
  pointer: '#/components/schemas/ChatCompletionResponse',
});

export const answers = defineRule({
  ...ofBoth,
  id: 'soat/completions/answers',
  promise: "A completion that does not stream is one JSON object, with the model's text as the assistant's message.",
  also: [streams, described],
  async check(t) {
    const body = { ai_provider_id: t.fixture('aiProviderId'), messages: sayHello };
    for (const stream of [undefined, false, true])
      await t.part(`stream ${stream}`, () => complete(t, stateless, { body: { ...body, stream } }));
  },
});

/** Runs a completion, whole or streamed as its body says, and holds the answer to its form. */
export async function complete(
  t: Context,
  operation: Completion,
  request: RuleRequest,
): Promise<ReturnType<typeof account>> {
  const { body, events, mediaType } = await t.send(operation, request).success();
  if (valueAt(request.body, ['stream']) !== true) {
    if (!t.verify(!events, answers, 'A stream came, though none was asked for.')) t.stop();
    const message = t.present(t.present(body.choices, 'choices')[0]?.message, 'message');
    t.expect
      .soft(message, answers, "The message is not the assistant's.")
      .toMatchObject({ role: optional('assistant') });
    const [object = 'chat.completion'] = textsAt([body], 'object');
    t.expect
      .soft(object, described, 'The object is not a chat completion.', { cause: 'object' })
      .toBe('chat.completion');
    return account(t.present(message.content, 'content'), [body]);
  }

  const none = { rule: streams, expected: 'text/event-stream', received: mediaType };
  if (!t.verify(events !== undefined, 'A stream was asked for, and none came.', none) || !events) return t.stop();
  const lines = events.map(({ data }) => data);
  const message = lines.includes('[DONE]') ? 'More came after [DONE].' : 'The stream ended without [DONE].';
  const ends = lines.length > 0 && lines.indexOf('[DONE]') === lines.length - 1;
  t.verify(ends, streams, message, { expected: '[DONE]', received: lines.slice(-2) });
  const chunks = events.filter(({ data }) => data !== '[DONE]');
  const stray = chunks.find(({ json }) => typeof json !== 'object' || json === null);
  if (!t.verify(!stray, streams, 'A chunk is not a JSON object.', { received: stray?.data, cause: 'chunk' })) t.stop();
  const parts = chunks.map(({ json }) => json);
  return account(textsAt(parts, 'choices', 0, 'delta', 'content').join(''), parts);
}

const notFound = defineRule({
  ...ofBoth,
  id: 'soat/completions/stream-not-found',
  promise: 'An unknown chat or provider is 404 when a stream was asked for, too.',
  async check(t) {
    // A real id only lends its form. Without a provider, the vendor's examples do.
    const provider = t.tenant().aiProviderId;
    const body = { messages: sayHello, stream: true };
    const refuses = (operation: Completion, kind: string, request: RuleRequest) =>
      t.expect.soft(t.send(operation, { ...request, about: `unknown-${kind}` }), `an unknown ${kind}`).toBeRefused(404);
    const unknown = { ai_provider_id: values.unknownId(provider ?? 'aip_0000000000000000') };
    await t.part('provider', () => refuses(stateless, 'provider', { body: { ...unknown, ...body } }));
    await t.part('chat', async () => {
      const chat = provider ? (await t.aside(() => newChat(t))).value.id : 'cht_0000000000000000';
      await refuses(forChat, 'chat', { path: { chat_id: values.unknownId(chat) }, body });
    });
  },
});

const ofInput = { operation: forChat, pointer: '#/components/schemas/ChatMessageInput' };

/** The schema allows such a message, and the prose does not forbid it. */
const notEmpty = defineRule({
  ...ofInput,
  id: 'soat/completions/content-required',
  splitFrom: ['soat/completions/content-or-document'],
  promise: 'A message with neither content nor document_id is refused.',
  severity: 'warning',
});

const isDocument = defineRule({
  id: 'soat/messages/become-documents',
  promise: 'A message becomes a document, which a completion can name.',
  operation: 'addConversationMessage',
});

const contentOrDocument = defineRule({
  ...ofInput,
  id: 'soat/completions/content-or-document',
  promise: 'A message never has both content and document_id, and a system message has no document_id.',
  also: [notEmpty, isDocument],
  async check(t) {
    const { at } = await newChat(t);
    const own = async () => ({
      role: 'user',
      document_id: await newMessage(t, await newConversation(t), 'Say hello.'),
    });
    const document = { document_id: t.tenant().documentId ?? (await own()).document_id };
    const invalid: [label: string, what: string, messages: object[], rule?: typeof notEmpty][] = [
      ['both', 'a message with both content and document_id', [{ role: 'user', content: 'Hello', ...document }]],
      ['neither', 'a message with neither content nor document_id', [{ role: 'user' }], notEmpty],
      ['system', 'a system message with a document_id', [{ role: 'system', ...document }, ...sayHello]],
    ];
    for (const [label, what, messages, rule] of invalid) {
      const request = { ...at, body: { messages }, invalid: true, about: `message-${label}` };
      await t.part(label, () => t.expect.soft(t.send(forChat, request), what, rule).toBeRefused(400));
    }
    await t.part('own document', async () => {
      const body = { messages: [await own()] };
      await t.expect(t.send(forChat, { ...at, body }), isDocument).toBeAccepted();
    });
  },
});

export const completionRules = [answers, notFound, contentOrDocument];
