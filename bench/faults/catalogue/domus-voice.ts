import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import type { Fault, Loose } from '../fault.ts';
import { before, chain, on } from '../layers.ts';
import { add, cards, choose, context, items, list, messages, result, success, update } from './domus-wire.ts';

const segmentsOf = (body: Loose): Loose[] => items(body?.model_messages).flatMap(({ segments }) => items(segments));

export const voiceFaults: Fault[] = [
  {
    id: 'always-new',
    does: 'Get-or-create never finds a recent conversation.',
    rules: ['voice/recent-or-new'],
    operations: [choose],
    layers: () => ({
      api: result(choose, (data) => Object.assign(data, { conversation_id: randomUUID(), is_new: true })),
    }),
  },
  {
    id: 'recent-called-new',
    does: 'Get-or-create says is_new of a recent conversation.',
    rules: ['voice/recent-or-new'],
    operations: [choose],
    layers: () => ({ api: result(choose, (data) => (data.is_new = true)) }),
  },
  {
    id: 'add-creates-unasked',
    does: 'Add-messages creates a conversation that it does not find, without is_new.',
    rules: ['voice/creates-when-new'],
    operations: [add],
    layers: () => ({
      api: on(add, async (request, next) => {
        const reply = await next();
        return reply.status === 404 ? next({ ...request, body: { ...request.body, is_new: true } }) : reply;
      }),
    }),
  },
  {
    id: 'add-title-ignored',
    does: 'A voice conversation gets a fixed title.',
    rules: ['voice/creates-when-new'],
    operations: [add, list],
    layers: () => ({
      api: before(add, ({ body }) => {
        if (typeof body?.title === 'string') body.title = 'Voice call';
      }),
    }),
  },
  {
    id: 'add-returns-first-id',
    does: 'message_ids has only the first id.',
    rules: ['voice/add-returns-ids'],
    operations: [add],
    layers: () => ({ api: result(add, (data) => data.message_ids.splice(1)) }),
  },
  {
    id: 'add-keeps-first-segment',
    does: 'Only the first segment of an added message is stored.',
    rules: ['voice/messages-stored'],
    operations: [add, messages],
    layers: () => ({
      api: before(add, ({ body }) => {
        for (const { segments } of items(body?.model_messages)) if (Array.isArray(segments)) segments.splice(1);
      }),
    }),
  },
  {
    id: 'argument-keys-lowered',
    does: "The keys of a tool call's arguments are stored in lower case.",
    rules: ['values/keys-kept'],
    operations: [add, messages],
    layers: () => ({
      api: before(add, ({ body }) => {
        for (const { tool_call: call } of segmentsOf(body)) {
          if (call?.arguments?.constructor !== Object) continue;
          call.arguments = Object.fromEntries(
            Object.entries(call.arguments).map(([key, value]) => [key.toLowerCase(), value]),
          );
        }
      }),
    }),
  },
  {
    id: 'visible-data-dropped',
    does: 'The model gets all of a result but its modelVisibleData.',
    rules: ['voice/model-visible-data'],
    operations: [add, messages],
    layers: () => ({
      api: before(add, ({ body }) => {
        for (const { tool_result } of segmentsOf(body)) delete tool_result?.content?.modelVisibleData;
      }),
    }),
  },
  {
    id: 'update-takes-user',
    does: "Update takes a user's message.",
    rules: ['voice/update-no-user'],
    operations: [update],
    layers: () => ({
      api: before(update, ({ body }) => {
        if (body?.model_message?.role === 'user') body.model_message.role = 'assistant';
      }),
    }),
  },
  {
    id: 'update-loses-tool-message',
    does: "Update acknowledges a tool's message and does not store it.",
    rules: ['voice/update-appends'],
    operations: [update],
    layers: () => ({
      api: on(update, async ({ body }, next) => {
        const { conversation_id, turn_id, model_message: message } = body ?? {};
        const { tool_call_id: id, name, content } = message?.segments?.[0]?.tool_result ?? {};
        const isResult = typeof id === 'string' && typeof name === 'string' && content?.constructor === Object;
        return message?.role === 'tool' && isResult ? success({ conversation_id, turn_id }) : next();
      }),
    }),
  },
  {
    id: 'update-stored-twice',
    does: 'An appended message is stored twice.',
    rules: ['voice/update-appends'],
    operations: [update],
    layers: () => ({ api: on(update, async (_, next) => next().then(() => next())) }),
  },
  {
    id: 'update-overwrites',
    does: "An assistant's update takes the place of the turn's last one.",
    rules: ['voice/update-appends', 'writes/change-nothing-else'],
    operations: [update],
    layers() {
      const appended = new Map<string, string>();
      const overwritten = new Set<string>();
      return {
        api: chain(
          result(update, ({ turn_id: turn }, { body: { model_message: message } }) => {
            const text = message.role === 'assistant' && message.segments[0]?.text;
            if (!text) return;
            overwritten.add(appended.get(turn) ?? '');
            appended.set(turn, text);
          }),
          result(messages, (data) => {
            data.messages = data.messages.filter(
              ({ segments: [first] }: Loose) => !first?.text || !overwritten.has(first.text),
            );
            data.count = data.messages.length;
          }),
        ),
      };
    },
  },
  {
    id: 'update-ignores-conversation',
    does: 'Update finds the turn by its id alone.',
    rules: ['isolation/wrong-conversation'],
    operations: [update],
    layers() {
      const homes = new Map<string, string>();
      return {
        api: chain(
          result(add, (data) => homes.set(data.turn_id, data.conversation_id)),
          before(update, ({ body }) => {
            if ([...homes.values()].includes(body?.conversation_id) && homes.has(body.turn_id))
              body.conversation_id = homes.get(body.turn_id);
          }),
        ),
      };
    },
  },
  {
    id: 'update-race-loses-write',
    does: 'Updates of one turn read and write it whole, so one of two at once is lost.',
    rules: ['concurrency/writes'],
    operations: [update],
    layers() {
      const busy = new Set<string>();
      return {
        api: on(update, async ({ body }, next) => {
          const { conversation_id, turn_id } = body ?? {};
          if (busy.has(turn_id)) return success({ conversation_id, turn_id });
          if (typeof turn_id === 'string') busy.add(turn_id);
          await delay(15);
          return next().finally(() => busy.delete(turn_id));
        }),
      };
    },
  },
  {
    id: 'cards-only-first',
    does: 'Only the first tool run gets a card.',
    rules: ['voice/tool-cards'],
    operations: [cards],
    layers: () => ({ api: result(cards, ({ contents }) => contents.splice(1)) }),
  },
  {
    id: 'cards-paired-by-place',
    does: 'Results are paired with calls by their order, and not by tool_call_id.',
    rules: ['voice/tool-cards'],
    operations: [cards],
    layers: () => ({
      api: before(cards, ({ body }) => {
        const ids = items(body?.segments).flatMap(({ tool_call }) => tool_call?.id ?? []);
        for (const { tool_result: run } of ids.length > 1 ? items(body.segments) : [])
          if (run) run.tool_call_id = ids.shift();
      }),
    }),
  },
  {
    id: 'context-cached',
    does: 'The agent context of the first family that asked is given to all.',
    rules: ['voice/agent-context'],
    operations: [context],
    layers() {
      let first: Loose;
      return {
        api: result(context, (data) => {
          first ??= data.environment;
          data.environment = first;
        }),
      };
    },
  },
  {
    id: 'update-drops-visible-data',
    does: "Update stores a tool's result without its modelVisibleData.",
    rules: ['voice/model-visible-data'],
    layers: () => ({
      api: before(update, ({ body }) => {
        for (const { tool_result } of items(body?.model_message?.segments))
          delete tool_result?.content?.modelVisibleData;
      }),
    }),
  },
];
