import { setTimeout as delay } from 'node:timers/promises';
import type { Fault, Loose, Reply } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';

const create = 'createTicket';
const list = 'listTickets';
const show = 'getTicket';
const send = 'sendMessage';
const history = 'getHistory';

const isText = (value: unknown): value is string => typeof value === 'string';

export const ticketFaults: Fault[] = [
  {
    id: 'default-priority-low',
    does: 'A ticket with no priority is low.',
    rules: ['tickets/default-priority'],
    operations: [create],
    layers: () => ({
      api: before(create, ({ body }) => !('priority' in body) && Object.assign(body, { priority: 'low' })),
    }),
  },
  {
    id: 'urgent-stored-as-high',
    does: 'The priority urgent is stored as high.',
    rules: ['tickets/read-back'],
    operations: [create, show, list],
    layers: () => ({
      api: before(create, ({ body }) => body.priority === 'urgent' && Object.assign(body, { priority: 'high' })),
    }),
  },
  {
    id: 'starts-open',
    does: 'A new ticket is open.',
    rules: ['tickets/starts-pending'],
    operations: [create],
    layers: () => ({
      api: after([create, show, list], ({ data }) => {
        for (const ticket of [data].flat()) ticket.status = 'open';
      }),
    }),
  },
  {
    id: 'identifier-not-stored',
    does: 'The identifier is echoed and not stored.',
    rules: ['tickets/read-back'],
    operations: [create, show, list],
    layers: () => ({
      api: after([show, list], ({ data }) => {
        for (const ticket of [data].flat()) delete ticket.identifier;
      }),
    }),
  },
  {
    id: 'tags-lowercased',
    does: 'Tags are stored in lower case.',
    rules: ['tickets/read-back', 'values/text-kept'],
    operations: [create, show],
    layers: () => ({ api: after(show, ({ data }) => (data.tags = data.tags.map((tag: string) => tag.toLowerCase()))) }),
  },
  {
    id: 'category-dropped',
    does: 'A ticket is shown with no category.',
    rules: ['tickets/shown-extended', 'tickets/read-back'],
    operations: [create, show],
    layers: () => ({ api: after(show, ({ data }) => (data.category = null)) }),
  },
  {
    id: 'subject-cut-at-255',
    does: 'A long subject is cut without a word.',
    rules: ['values/text-kept'],
    operations: [create, show],
    layers: () => ({
      api: before(
        create,
        ({ body }) => isText(body.subject) && Object.assign(body, { subject: body.subject.slice(0, 255) }),
      ),
    }),
  },
  {
    id: 'description-not-a-message',
    does: 'The description does not become a message.',
    rules: ['history/description-first'],
    operations: [create, history],
    layers: () => ({ api: before(create, ({ body }) => isText(body.description) && delete body.description) }),
  },
  {
    id: 'refused-ticket-stored',
    does: 'The tags are validated after the ticket was stored.',
    rules: ['requests/refusal-changes-nothing'],
    operations: [create],
    layers: () => ({
      api: on(create, async (request, next) => {
        const reply = await next();
        if (reply.body?.errors?.tags) await next({ ...request, body: { ...request.body, tags: [] } });
        return reply;
      }),
    }),
  },
  {
    id: 'list-page-reversed',
    does: 'Each page is oldest first.',
    rules: ['list/newest-first'],
    operations: [list],
    layers: () => ({ api: after(list, ({ data }) => data.reverse()) }),
  },
  {
    id: 'list-by-last-message',
    does: 'The ticket that was last written to is listed first.',
    rules: ['list/newest-first'],
    operations: [list],
    layers() {
      let latest: string | undefined;
      const isLatest = (ticket: Loose): number => Number(ticket.conversation_id === latest);
      return {
        api: chain(
          after(send, ({ data }) => (latest = data.conversation_id)),
          after(list, ({ data }) => data.sort((a: Loose, b: Loose) => isLatest(b) - isLatest(a))),
        ),
      };
    },
  },
  {
    id: 'list-cached',
    does: 'The list is cached for ten seconds.',
    rules: ['list/complete'],
    operations: [list],
    layers() {
      const cache = new Map<string, { at: number; body: Loose }>();
      return {
        api: after(list, (body, { headers, query }, reply) => {
          const key = `${headers.authorization} ${query.page}`;
          if (Date.now() - (cache.get(key)?.at ?? 0) > 10_000) cache.set(key, { at: Date.now(), body });
          reply.body = cache.get(key)?.body;
        }),
      };
    },
  },
  {
    id: 'page-skips-a-row',
    does: 'Each page after the first starts one row late.',
    rules: ['paging/each-once'],
    operations: [list],
    layers: () => ({ api: after(list, ({ data, meta }) => meta.current_page > 1 && data.shift()) }),
  },
  {
    id: 'page-ignored',
    does: 'Every link leads to the first page.',
    rules: ['paging/each-once', 'paging/meta'],
    operations: [list],
    layers: () => ({ api: before(list, (request) => (request.query = {})) }),
  },
  {
    id: 'total-is-page-length',
    does: 'total counts only the page.',
    rules: ['paging/meta'],
    operations: [list],
    layers: () => ({ api: after(list, ({ data, meta }) => (meta.total = data.length)) }),
  },
  {
    id: 'history-newest-first',
    does: 'The history is newest first.',
    rules: ['history/in-time-order'],
    operations: [history],
    layers: () => ({ api: after(history, ({ data }) => data.reverse()) }),
  },
  {
    id: 'history-latest-25',
    does: 'The history has only the latest 25 messages.',
    rules: ['history/whole'],
    operations: [history],
    layers: () => ({ api: after(history, (body) => (body.data = body.data.slice(-25))) }),
  },
  {
    id: 'history-all-by-agent',
    does: "Every message is shown as an agent's.",
    rules: ['messages/from-customer'],
    operations: [history, send],
    layers: () => ({
      api: after(history, ({ data }) => {
        for (const message of data) message.author.type = 'agent';
      }),
    }),
  },
  {
    id: 'repeated-message-dropped',
    does: 'A message with the text of the one before it is acknowledged and not stored.',
    rules: ['messages/appended'],
    operations: [send, history],
    layers() {
      const last = new Map<string, Reply>();
      return {
        api: on(send, async ({ path, body, headers }, next) => {
          const key = `${headers.authorization} ${path}`;
          const earlier = last.get(key);
          if (earlier && earlier.body.data.body === body?.message)
            return { ...earlier, body: { data: { ...earlier.body.data, id: `msg_${Math.random()}` } } };
          const reply = await next();
          if (reply.status === 200) last.set(key, reply);
          return reply;
        }),
      };
    },
  },
  {
    id: 'message-escaped',
    does: 'Messages are stored with their HTML escaped.',
    rules: ['values/text-kept'],
    operations: [send, history],
    layers: () => ({
      api: before(
        send,
        ({ body }) => isText(body.message) && Object.assign(body, { message: body.message.replaceAll('<', '&lt;') }),
      ),
    }),
  },
  {
    id: 'concurrent-send-lost',
    does: 'Of messages that are sent at once, only the first is kept.',
    rules: ['messages/concurrent'],
    operations: [send],
    layers() {
      const busy = new Set<string>();
      const lost = new Set<string>();
      return {
        api: chain(
          after(history, (body) => (body.data = body.data.filter(({ id }: Loose) => !lost.has(id)))),
          on(send, async ({ path }, next) => {
            const collides = busy.has(path);
            busy.add(path);
            const [reply] = await Promise.all([next(), delay(3)]);
            if (collides) lost.add(reply.body?.data?.id);
            else busy.delete(path);
            return reply;
          }),
        ),
      };
    },
  },
];
