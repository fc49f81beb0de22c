import type { Fault, Loose, Request } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';
import { perKey } from './per-key.ts';
import { eachValue, rewriteMap, rewriteText } from './rewrite.ts';

const create = 'createTicket';
const list = 'listTickets';
const show = 'getTicket';
const send = 'sendMessage';
const history = 'getHistory';
const outbound = ['dispatch', 'createBatch'];

const idOf = ({ params }: Request): string | undefined => params.Conversation;

const valuesRules = ['webhooks/phone-and-values', 'values/keys-kept', 'values/text-kept'];
const lossRules = ['messages/appended', 'history/whole'];

/** Changes the values of a dispatch, and those of each row of a batch. */
const eachValues = (change: (values: Loose) => Loose) =>
  before(outbound, ({ body }) => {
    for (const contact of Array.isArray(body.rows) ? body.rows : [body]) rewriteMap(contact, 'values', change);
  });

function undotted(values: Loose): Loose {
  const entries = Object.entries(values).map(([key, value]) => {
    const [first, ...rest] = key.split('.');
    return [first, rest.reduceRight((inner, name) => ({ [name]: inner }), value)];
  });
  return Object.fromEntries(entries);
}

const valueFaults: Fault[] = [
  {
    id: 'deep-tags-split-at-commas',
    does: 'Tags are stored joined by commas, so one with a comma reads back as two.',
    rules: ['tickets/read-back', 'tickets/shown-extended', 'values/text-kept'],
    operations: [create, show],
    layers: () => ({
      api: after(show, ({ data }) => (data.tags = data.tags.flatMap((tag: string) => tag.split(',')))),
    }),
  },
  {
    id: 'deep-description-tags-stripped',
    does: 'What looks like an HTML tag is stripped from a description.',
    rules: ['history/description-first', 'values/text-kept'],
    operations: [create, history],
    layers: () => ({
      api: before(create, ({ body }) =>
        rewriteText(body, 'description', (text) => text.replace(/<[a-z/!?][^>]*>?/gi, '')),
      ),
    }),
  },
  {
    id: 'deep-subject-formula-guard',
    does: 'A subject that starts with =, +, - or @ is stored behind an apostrophe, to be safe in a spreadsheet.',
    rules: ['tickets/read-back', 'values/text-kept'],
    operations: [create, show, list],
    layers: () => ({
      api: after([show, list], ({ data }) => {
        for (const ticket of [data].flat()) rewriteText(ticket, 'subject', (text) => text.replace(/^(?=[=+@-])/, "'"));
      }),
    }),
  },
  {
    id: 'deep-message-slashes-stripped',
    does: 'A message goes through stripslashes, which takes each backslash for an escape.',
    rules: ['values/text-kept', 'messages/acknowledged', 'messages/appended'],
    operations: [send, history],
    layers: () => ({
      api: before(send, ({ body }) => rewriteText(body, 'message', (text) => text.replace(/\\(.?)/gs, '$1'))),
    }),
  },
  {
    id: 'deep-identifier-invisibles-stripped',
    does: 'A sanitiser removes joiners, direction marks and other format characters from an identifier.',
    rules: ['tickets/read-back', 'values/text-kept'],
    operations: [create, show, list],
    layers: () => ({
      api: before(create, ({ body }) => rewriteText(body, 'identifier', (text) => text.replace(/\p{Cf}/gu, ''))),
    }),
  },
  {
    id: 'deep-dotted-keys-nested',
    does: 'A key of values with a dot is taken for a path, so "order.id" arrives as a nested object.',
    rules: valuesRules,
    operations: outbound,
    layers: () => ({ api: eachValues(undotted) }),
  },
  {
    id: 'deep-values-32-bit',
    does: 'A whole number in values wraps around at 32 bits, as a time in milliseconds does.',
    rules: valuesRules,
    operations: outbound,
    layers: () => ({
      api: eachValues((values) => eachValue(values, (value) => (Number.isInteger(value) ? value | 0 : value))),
    }),
  },
];

const sequenceFaults: Fault[] = [
  {
    id: 'deep-polled-history-frozen',
    does: 'A history that is read twice with no message between goes into a cache, which Send does not clear.',
    rules: lossRules,
    operations: [send, history],
    layers() {
      const stateOf = perKey(() => ({ length: -1, frozen: undefined as Loose }));
      return {
        api: after(history, (body, request) => {
          const state = stateOf(idOf(request));
          if (body.data.length === state.length) state.frozen ??= body.data;
          state.length = body.data.length;
          body.data = state.frozen ?? body.data;
        }),
      };
    },
  },
  {
    id: 'deep-return-goes-astray',
    does: 'When a token sends to one conversation, to another and to the first again, the message lands in the other.',
    rules: [...lossRules, 'history/own-messages-only'],
    operations: [send, history],
    layers() {
      const recentOf = perKey((): (string | undefined)[] => []);
      return {
        api: on(send, async (request, next) => {
          const recent = recentOf(request.headers.authorization);
          const [last, earlier] = recent;
          const named = idOf(request);
          const reply = await next(
            last && named === earlier ? { ...request, params: { Conversation: last } } : request,
          );
          if (reply.status !== 200) return reply;
          recent.splice(0, 2, named, last);
          reply.body.data.conversation_id = named;
          return reply;
        }),
      };
    },
  },
  {
    id: 'deep-repeat-replaces-earlier',
    does: 'A message with the text of an earlier one, other than the last, takes that one out of the history.',
    rules: lossRules,
    operations: [send, history],
    layers() {
      const stateOf = perKey(() => ({ sent: [] as Loose[], lost: new Set<string>() }));
      return {
        api: chain(
          after(send, ({ data }, request) => {
            const { sent, lost } = stateOf(idOf(request));
            const earlier = sent.findLast(({ body }) => body === data.body);
            if (earlier && earlier !== sent.at(-1)) lost.add(earlier.id);
            sent.push(data);
          }),
          after(history, (body, request) => {
            body.data = body.data.filter(({ id }: Loose) => !stateOf(idOf(request)).lost.has(id));
          }),
        ),
      };
    },
  },
  {
    id: 'deep-refusal-reuses-slot',
    does: "A refused Send gives back a slot that it never took, so the next message overwrites the conversation's last.",
    rules: [...lossRules, 'requests/refusal-changes-nothing'],
    operations: [send, history],
    layers() {
      const stateOf = perKey(() => ({ last: '', refused: false, lost: new Set<string>() }));
      return {
        api: chain(
          on(send, async (request, next) => {
            const reply = await next();
            const state = stateOf(idOf(request));
            if (reply.status === 422) state.refused = true;
            if (reply.status !== 200) return reply;
            if (state.refused) state.lost.add(state.last);
            Object.assign(state, { last: reply.body.data.id, refused: false });
            return reply;
          }),
          after(history, (body, request) => {
            body.data = body.data.filter(({ id }: Loose) => !stateOf(idOf(request)).lost.has(id));
          }),
        ),
      };
    },
  },
  {
    id: 'deep-send-saves-cached-ticket',
    does: 'Show caches a ticket that has been sent to without its tags, and the next Send saves that copy.',
    rules: ['tickets/read-back', 'tickets/shown-extended'],
    operations: [show, send],
    layers() {
      const stateOf = perKey(() => ({ sentTo: false, cached: false, saved: false }));
      return {
        api: chain(
          after(send, (_, request) => {
            const state = stateOf(idOf(request));
            Object.assign(state, { sentTo: true, saved: state.cached });
          }),
          after(show, ({ data }) => {
            const state = stateOf(data.conversation_id);
            state.cached = state.sentTo;
            if (state.saved) data.tags = [];
          }),
        ),
      };
    },
  },
];

export const deepFaults: Fault[] = [...valueFaults, ...sequenceFaults];
