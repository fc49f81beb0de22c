import { setTimeout as delay } from 'node:timers/promises';
import type { Layer, Loose, Reply, Variant } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';
import { insteadOf } from './elva-guards.ts';
import { create, end, idOf, manual, patch, read, send, transcript } from './elva-state.ts';
import { eachEvent, prompted } from './elva-turns.ts';

const refusal = (status: number): Reply => ({ status, body: { error: 'Not like that.' } });

/** Changes the fields of answers and events. The caller's own metadata stays as it is. */
function everyField(change: (key: string, value: Loose) => Loose): Layer {
  const visit = (value: Loose): Loose => {
    if (Array.isArray(value)) return value.map(visit);
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, change(key, key === 'metadata' ? item : visit(item))]),
    );
  };
  return chain(
    eachEvent((event) => [visit(event)]),
    async (_, next) => {
      const reply = await next();
      return { ...reply, body: visit(reply.body) };
    },
  );
}

export const variants: Variant[] = [
  {
    id: 'second-end-refused',
    does: 'Ending twice is 409, a live conversation is "in-progress", and an empty username is taken as blank.',
    layers: ({ derive }) => ({
      api: chain(
        on(end, async (request, next) =>
          (await next(derive(request, read))).body?.status === 'ended' ? refusal(409) : next(),
        ),
        after(read, (body) => body.status === 'active' && Object.assign(body, { status: 'in-progress' })),
        before(manual, ({ body }) => body.username === '' && delete body.username),
      ),
    }),
  },
  {
    id: 'busy-conversation-refuses',
    does: 'A turn is 409 while another one runs in its conversation.',
    layers() {
      const busy = new Set<string>();
      return {
        api: on(send, async (request, next) => {
          if (busy.has(idOf(request))) return refusal(409);
          busy.add(idOf(request));
          return next().finally(() => busy.delete(idOf(request)));
        }),
      };
    },
  },
  {
    id: 'coarse-times-and-other-ids',
    does: 'Times are in seconds at +02:00, and ids have a prefix.',
    layers: () => ({
      api: chain(
        everyField((key, value) => {
          if (key === 'messageId') return `msg:${value}`;
          if (key === 'conversationId') return `api:${value}`;
          if (!/At$|^timestamp$/.test(key)) return value;
          return `${new Date(Date.parse(value) + 7_200_000).toISOString().slice(0, 19)}+02:00`;
        }),
        (request, next) => next({ ...request, params: { conversationId: idOf(request).replace(/^api:/, '') } }),
      ),
    }),
  },
  {
    id: 'optional-fields-absent',
    does: 'Answers have no times, no status of a live conversation, and no toolCalls, messageId or addedBy.',
    layers: () => ({
      api: chain(
        after(send, (body) => delete body.messages && delete body.usage && delete body.conversationId),
        everyField((key, value) =>
          /At$|^(timestamp|toolCalls|messageId|addedBy|source|minCredits)$/.test(key) || value === 'active'
            ? undefined
            : value,
        ),
      ),
    }),
  },
  {
    id: 'replies-stored-joined',
    does: "A turn's messages are stored as one, the agent greets first, and the full view has its prompt.",
    layers: () => ({
      api: transcript((messages, _, { query }) => {
        const joined: Loose[] = [{ role: 'assistant', content: 'Welcome!' }];
        for (const one of messages.filter(({ role }) => role !== 'tool')) {
          if (one.role === 'assistant' && joined.at(-1).role === 'assistant')
            joined.at(-1).content += `\n\n${one.content}`;
          else joined.push(one);
        }
        const tools = messages.filter(({ role }) => role === 'tool');
        return query.include ? [{ role: 'system', content: 'You are helpful.' }, ...joined, ...tools] : joined;
      }),
    }),
  },
  {
    id: 'one-system-message',
    does: 'The system and admin messages are merged into one, and the metadata is indented.',
    layers: () => ({
      model: prompted((messages) => {
        const isSystem = ({ role, content }: Loose) => role === 'system' || String(content).startsWith('[ADMIN');
        const indent = (text: string) =>
          text.replace(
            /(?<=^CONVERSATION METADATA:)\s*(\{[^\n]*)/m,
            (_, json) => `\n${JSON.stringify(JSON.parse(json), null, 2)}`,
          );
        const content = messages
          .filter(isSystem)
          .map((one) => indent(one.content))
          .join('\n\n');
        return [{ role: 'system', content }, ...messages.filter((one) => !isSystem(one))];
      }),
    }),
  },
  {
    id: 'other-stream-shape',
    does: 'Text is streamed by the character, tools go by their short names, and events have more fields.',
    layers() {
      const short = (name?: string) => name?.replace(/^custom_[\da-f-]{36}_/, '');
      return {
        api: chain(
          after(send, (body) => Object.assign(body, { toolCalls: body.toolCalls.map(short), model: 'small' })),
          eachEvent((event) =>
            event.type === 'content'
              ? ['', ...event.content].map((content) => ({ type: 'content', content, index: 0 }))
              : [{ ...event, name: short(event.name) }],
          ),
        ),
      };
    },
  },
  {
    id: 'private-tool-urls-refused',
    does: "Tool URLs on private addresses are refused, the listener's among them.",
    layers: () => ({
      api: on(send, async ({ text }, next) => {
        const details = { formErrors: [], fieldErrors: { customTools: ['Private address.'] } };
        return text.includes('://127.') ? { status: 400, body: { error: 'Invalid.', details } } : next();
      }),
    }),
  },
  {
    id: 'credits-run-out',
    does: 'The credits last for 30 turns, answers are slow, and errors have other words.',
    obstructs: true,
    layers({ target }) {
      let turns = 0;
      return {
        api: chain(
          (_, next) => delay(Math.random() * 10).then(() => next()),
          insteadOf([create, read, manual, patch, end], 404, () => refusal(404)),
          on(send, async ({ headers }, next) => {
            if (turns >= 30 && headers.authorization === `Bearer ${target.tenants[0].token}`)
              return { status: 402, body: { error: 'Top up.', minCredits: 1, totalBalance: 0 } };
            const reply = await next();
            if (reply.status === 200) turns++;
            return reply;
          }),
        ),
      };
    },
  },
];
