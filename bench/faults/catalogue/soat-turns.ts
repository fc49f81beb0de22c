import type { Fault, Loose } from '../fault.ts';
import { after, before, on, streamed } from '../layers.ts';

const generate = 'generateConversationMessage';
const forChat = 'createChatCompletionForChat';
const stateless = 'createChatCompletion';

export const turnFaults: Fault[] = [
  {
    id: 'stream-without-done',
    does: "A chat's stream ends without [DONE].",
    rules: ['completions/stream-ends-with-done'],
    operations: [forChat],
    layers: () => ({
      api: streamed(forChat, async function* (events) {
        for await (const data of events) if (data !== '[DONE]') yield data;
      }),
    }),
  },
  {
    id: 'stream-drops-chunk',
    does: 'A stateless stream loses its second chunk of text.',
    rules: ['completions/stream-has-the-text'],
    operations: [stateless],
    layers: () => ({
      api: streamed(stateless, async function* (events) {
        let texts = 0;
        for await (const data of events) if (!/"content":"[^"]/.test(data) || ++texts !== 2) yield data;
      }),
    }),
  },
  {
    id: 'stream-404-as-200',
    does: 'A stream for an unknown chat starts, and carries the error.',
    rules: ['completions/stream-not-found'],
    operations: [forChat],
    layers: () => ({
      api: on(forChat, async ({ body }, next) => {
        const reply = await next();
        return reply.status === 404 && body?.stream === true
          ? { status: 200, events: [JSON.stringify(reply.body), '[DONE]'] }
          : reply;
      }),
    }),
  },
  {
    id: 'override-added-to-stored',
    does: "A request's system message is sent beside the stored one.",
    rules: ['completions/system-override'],
    operations: [forChat],
    layers: ({ derive }) => ({
      api: on(forChat, async (request, next) => {
        const messages = request.body?.messages;
        const stored =
          Array.isArray(messages) &&
          messages[0]?.role === 'system' &&
          (await next(derive(request, 'getChat'))).body.system_message;
        if (stored) messages.unshift({ role: 'system', content: stored });
        return next(request);
      }),
    }),
  },
  {
    id: 'request-model-ignored-in-stream',
    does: "A streamed completion ignores the request's model.",
    rules: ['completions/model-precedence'],
    operations: [forChat],
    layers: () => ({ api: before(forChat, ({ body }) => body.stream === true && delete body.model) }),
  },
  {
    id: 'history-reversed',
    does: 'The model gets the messages newest first.',
    rules: ['completions/messages-reach-model', 'generate/sees-conversation'],
    operations: [generate, forChat, stateless],
    layers: () => ({
      model(request, next) {
        const { messages } = request.body;
        if (messages.every(({ role }: Loose) => role !== 'tool')) messages.reverse();
        return next(request);
      },
    }),
  },
  {
    id: 'tool-context-first-call-only',
    does: 'tool_context goes only with the first tool call of a generation.',
    rules: ['generate/tool-context-headers'],
    operations: [generate],
    layers() {
      const seen = new Set<string>();
      return {
        tool(request, next) {
          for (const [name, value] of Object.entries(request.headers)) {
            if (seen.has(value)) delete request.headers[name];
            if (name.includes('context')) seen.add(value);
          }
          return next(request);
        },
      };
    },
  },
  {
    id: 'reply-stored-twice',
    does: 'A generated reply is stored twice.',
    rules: ['generate/stores-reply'],
    operations: [generate],
    layers: ({ derive }) => ({
      api: on(generate, async (request, next) => {
        const reply = await next();
        const body = { message: reply.body?.content, role: 'assistant' };
        if (reply.body?.status === 'completed') await next(derive(request, 'addConversationMessage', { body }));
        return reply;
      }),
    }),
  },
  {
    id: 'generate-stream-ignored',
    does: 'stream: true generates as usual.',
    rules: ['generate/stream-is-501'],
    operations: [generate],
    layers: () => ({ api: before(generate, ({ body }) => body.stream === true && delete body.stream) }),
  },
  {
    id: 'completion-names-fixed-model',
    does: 'A stateless completion names the same model, whichever was called.',
    rules: ['completions/described-truly'],
    operations: [stateless],
    layers: () => ({ api: after(stateless, (body) => (body.model = 'gpt-4o')) }),
  },
  {
    id: 'completion-called-chunk',
    does: "A chat's whole completion has the object of a chunk.",
    rules: ['completions/described-truly'],
    operations: [forChat],
    layers: () => ({ api: after(forChat, (body) => (body.object = 'chat.completion.chunk')) }),
  },
  {
    id: 'finish-reason-always-length',
    does: "A chat's completion is always said to be cut off.",
    rules: ['completions/described-truly'],
    operations: [forChat],
    layers: () => ({ api: after(forChat, ({ choices }) => (choices[0].finish_reason = 'length')) }),
  },
  {
    id: 'generation-names-fixed-model',
    does: 'A generation names the same model, whichever was called.',
    rules: ['generate/names-model'],
    operations: [generate],
    layers: () => ({ api: after(generate, (body) => (body.model &&= 'gpt-4o')) }),
  },
  {
    id: 'generation-id-of-conversation',
    does: "A generation's id is made from its conversation's.",
    rules: ['ids/given-once'],
    operations: [generate],
    layers: () => ({
      api: after(generate, (body, { params }) => (body.generation_id = `gen_${params.conversation_id}`)),
    }),
  },
  {
    id: 'empty-conversation-500',
    does: 'Generating in a conversation with no message fails.',
    rules: ['contract/no-server-error'],
    operations: [generate],
    layers: ({ derive }) => ({
      api: on(generate, async (request, next) => {
        const isEmpty = (await next(derive(request, 'listConversationMessages'))).body?.total === 0;
        const reply = await next(request);
        return isEmpty && reply.status === 200 ? { status: 500, body: { error: 'No last message.' } } : reply;
      }),
    }),
  },
];
