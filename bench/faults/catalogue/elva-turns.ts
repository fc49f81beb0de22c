import type { Fault, Layer, Loose } from '../fault.ts';
import { after, before, chain, on, streamed } from '../layers.ts';
import { insteadOf } from './elva-guards.ts';
import { create, idOf, patch, read, send, transcript } from './elva-state.ts';

/** Turns each event of a stream into none, one or several. */
export const eachEvent = (change: (event: Loose) => Loose[]): Layer =>
  streamed(send, async function* (events) {
    for await (const data of events) for (const event of change(JSON.parse(data))) yield JSON.stringify(event);
  });

/** Changes the messages that the model gets. */
export const prompted =
  (change: (messages: Loose[]) => Loose[]): Layer =>
  (request, next) =>
    next({ ...request, body: { ...request.body, messages: change(request.body.messages) } });

const reworded = (change: (text: string) => string): Layer =>
  prompted((messages) =>
    messages.map((one) => (typeof one.content === 'string' ? { ...one, content: change(one.content) } : one)),
  );

const turnFault = (id: string, does: string, rules: string[], layers: Fault['layers'], operations = [send]): Fault => ({
  id,
  does,
  rules,
  operations,
  layers,
});

export const turnFaults: Fault[] = [
  turnFault(
    'stream-without-done',
    'A stream just closes.',
    ['streams/one-terminal-event', 'streams/completes'],
    () => ({
      api: eachEvent((event) => (event.type === 'done' ? [] : [event])),
    }),
  ),
  turnFault(
    'reply-names-agent',
    "A reply's conversationId is the id of the agent.",
    ['answers/same-conversation'],
    () => ({
      api: after(send, (body) => Object.assign(body, { conversationId: 'agent-1' })),
    }),
  ),
  turnFault('done-without-usage', 'The done event has no usage.', ['streams/events'], () => ({
    api: eachEvent(({ usage: _, ...event }) => [event]),
  })),
  turnFault('stream-trims-chunks', 'Each chunk of a stream is trimmed.', ['turns/replies', 'streams/stored'], () => ({
    api: eachEvent((event) => [{ ...event, content: event.content?.trim() }]),
  })),
  turnFault(
    'new-message-missing',
    'Nothing marks the message that follows a tool run.',
    ['streams/new-message-after-tool'],
    () => ({
      api: eachEvent((event) => (event.type === 'new_message' ? [] : [event])),
    }),
  ),
  turnFault(
    'failure-ends-with-done',
    'A model that fails in mid-stream is passed off as finished.',
    ['streams/failure-told'],
    () => ({
      api: eachEvent((event) => [event.type === 'error' ? { type: 'done', usage: {} } : event]),
    }),
  ),
  turnFault(
    'content-is-last-message',
    'message.content is only the last assistant message.',
    ['turns/messages-joined'],
    () => ({
      api: after(send, (body) => Object.assign(body.message, body.messages.at(-1))),
    }),
  ),
  turnFault('tool-calls-empty', 'toolCalls is never filled.', ['turns/tools-named'], () => ({
    api: after(send, (body) => Object.assign(body, { toolCalls: [] })),
  })),
  turnFault('timeout-as-empty-reply', 'A turn that times out answers 200 with no text.', ['turns/time-limit'], () => ({
    api: insteadOf(send, 504, () => ({
      status: 200,
      body: { message: { role: 'assistant', content: '' }, messages: [] },
    })),
  })),
  turnFault(
    'turn-message-sticks',
    "A turn's system message is kept for later turns.",
    ['prompt/turn-system-message'],
    () => {
      const kept = new Map<string, string>();
      return {
        api: chain(
          before(send, (request) => {
            if (!('customSystemMessage' in request.body)) request.body.customSystemMessage = kept.get(idOf(request));
          }),
          on(send, async (request, next) => {
            const reply = await next();
            if (reply.status === 200) kept.set(idOf(request), request.body.customSystemMessage ?? undefined);
            return reply;
          }),
        ),
      };
    },
  ),
  turnFault(
    'patch-clears-system-message',
    'A PATCH with no system message overwrites the stored one.',
    ['metadata/system-message'],
    () => ({
      api: before(patch, ({ body }) => {
        if (!('customSystemMessage' in body)) body.customSystemMessage = '-';
      }),
    }),
    [patch],
  ),
  turnFault(
    'first-metadata-not-stored',
    'Metadata that is given at creation is dropped.',
    ['prompt/metadata'],
    () => ({ api: before(create, ({ body }) => body.metadata?.constructor === Object && delete body.metadata) }),
    [create, send],
  ),
  turnFault(
    'agent-prompt-replaced',
    "A custom system message takes the place of the agent's prompt.",
    ['prompt/agent-prompt-kept'],
    ({ target }) => ({
      model: prompted((messages) =>
        messages.map((one) => {
          if (one.role !== 'system') return one;
          const others: string = one.content.replace(target.tenants[0].listenerAgentPrompt, '').trimStart();
          const custom = others.split('\n\n').some((part) => part !== '' && !/METADATA/.test(part));
          return custom ? { ...one, content: others } : one;
        }),
      ),
    }),
  ),
  turnFault('admin-label-missing', 'The model gets a manual message with no label.', ['prompt/admin-messages'], () => ({
    model: reworded((text) => text.replace(/^\[ADMIN MESSAGE - .*?\] /, '')),
  })),
  turnFault('replies-not-replayed', 'The model gets none of its earlier replies.', ['prompt/history'], () => ({
    model: prompted((messages) => messages.filter((one) => one.role !== 'assistant' || one.tool_calls)),
  })),
  turnFault('tools-outlive-turn', 'Custom tools stay for the rest of the conversation.', ['tools/one-turn'], () => {
    const kept = new Map<string, Loose>();
    return {
      api: on(send, async (request, next) => {
        const { body } = request;
        if (body?.constructor === Object && !('customTools' in body)) body.customTools = kept.get(idOf(request));
        const reply = await next(request);
        if (reply.status === 200) kept.set(idOf(request), body.customTools ?? undefined);
        return reply;
      }),
    };
  }),
  turnFault('placeholder-slash-raw', 'A slash in an argument is not encoded.', ['tools/placeholders'], () => ({
    tool: (request, next) => next({ ...request, path: request.path.replaceAll('%2F', '/') }),
  })),
  turnFault('put-sent-as-post', 'Every tool call with a body is a POST.', ['tools/called'], () => ({
    tool: (request, next) => next({ ...request, method: request.method.replace('PUT', 'POST') }),
  })),
  turnFault('api-key-header-fixed', 'headerName is ignored.', ['tools/auth'], () => ({
    api: before(send, ({ body }) => {
      for (const tool of Array.isArray(body.customTools) ? body.customTools : [])
        if (typeof tool?.authConfig?.headerName === 'string') tool.authConfig.headerName = 'X-API-Key';
    }),
  })),
  turnFault(
    'secret-in-tool-entry',
    "A tool's entry in the history keeps the headers of its call.",
    ['tools/secrets-hidden'],
    () => {
      let last = '';
      return {
        tool(request, next) {
          last = request.headers.authorization ?? last;
          return next();
        },
        api: transcript((messages) =>
          messages.map((one) => (one.role === 'tool' ? { ...one, content: `${one.content} ${last}` } : one)),
        ),
      };
    },
    [send, read],
  ),
];
