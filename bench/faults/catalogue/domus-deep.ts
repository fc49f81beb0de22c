import type { Fault, Loose, Request } from '../fault.ts';
import { before, chain } from '../layers.ts';
import { add, history, items, list, messages, result, send, update } from './domus-wire.ts';
import { perKey } from './per-key.ts';
import { eachValue, rewriteMap, rewriteText, without } from './rewrite.ts';

const storedRules = ['voice/messages-stored', 'voice/update-appends', 'values/keys-kept', 'values/text-kept'];

const askedId = ({ query }: Request): string | undefined => query['conversation-id'];

/** Changes each segment that is added or appended, in place. */
const eachSegment = (operations: string[], change: (segment: Loose) => unknown) =>
  before(operations, ({ body }) => {
    for (const { segments } of items(body.model_messages ?? [body.model_message])) items(segments).forEach(change);
  });

const eachArguments = (change: (map: Loose) => Loose) =>
  eachSegment([add, update], ({ tool_call }) => rewriteMap(tool_call, 'arguments', change));

/** Notes by conversation how each turn was made: `c` in chat, and `v` by voice. */
function channels() {
  const stateOf = perKey(() => ({ steps: '' }));
  const note = result([send, add], ({ conversation_id }, { operation }) => {
    stateOf(conversation_id).steps += operation === send ? 'c' : 'v';
  });
  return { stateOf, note };
}

const isTime = (value: unknown): value is string =>
  typeof value === 'string' &&
  /^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-][\d:]+)?)?$/.test(value) &&
  !Number.isNaN(Date.parse(value));

const valueFaults: Fault[] = [
  {
    id: 'deep-inner-spaces-collapsed',
    does: 'Runs of spaces and tabs inside a sent text become one space, which ruins indented code.',
    rules: ['values/text-kept', 'send/message-in-history'],
    operations: [send, history],
    layers: () => ({
      api: before(send, ({ body }) => {
        for (const block of items(body.contents).filter(({ type }) => type === 'text'))
          rewriteText(block, 'content', (text) => {
            const inner = text.trim();
            return text.replace(inner, () => inner.replace(/[ \t]+/g, ' '));
          });
      }),
    }),
  },
  {
    id: 'deep-arguments-depth-limit',
    does: "A serialiser's depth limit turns what lies three levels inside a tool call's arguments into a placeholder.",
    rules: storedRules,
    operations: [add, update, messages],
    layers: () => ({
      api: eachArguments((map) =>
        eachValue(map, (value, depth) => (depth === 3 && typeof value === 'object' && value ? '[Object]' : value)),
      ),
    }),
  },
  {
    id: 'deep-argument-dates-revived',
    does: "A text in a tool call's arguments that looks like a date is parsed, and written again as a time in UTC.",
    rules: storedRules,
    operations: [add, update, messages],
    layers: () => ({
      api: eachArguments((map) => eachValue(map, (value) => (isTime(value) ? new Date(value).toISOString() : value))),
    }),
  },
  {
    id: 'deep-inherited-keys-dropped',
    does: 'Keys of arguments that every JavaScript object inherits, such as "constructor" or "toString", are dropped.',
    rules: storedRules,
    operations: [add, update, messages],
    layers: () => ({ api: eachArguments((map) => without(map, (key) => key in {})) }),
  },
  {
    id: 'deep-single-item-unwrapped',
    does: "A list of one item in a result's modelVisibleData becomes that item, as it does on a trip through XML.",
    rules: ['voice/model-visible-data', ...storedRules],
    operations: [add, update, messages],
    layers: () => ({
      api: eachSegment([add, update], ({ tool_result }) =>
        rewriteMap(tool_result?.content, 'modelVisibleData', (data) =>
          eachValue(data, (value) => (Array.isArray(value) && value.length === 1 ? value[0] : value)),
        ),
      ),
    }),
  },
  {
    id: 'deep-title-quotes-doubled',
    does: "A voice conversation's title is escaped for SQL and then bound, so each apostrophe is doubled.",
    rules: ['voice/creates-when-new', 'values/text-kept'],
    operations: [add, list],
    layers: () => ({
      api: before(add, ({ body }) => rewriteText(body, 'title', (text) => text.replaceAll("'", "''"))),
    }),
  },
  {
    id: 'deep-update-as-format-string',
    does: "An appended text is used as the format of Go's Sprintf, so %d becomes %!d(MISSING).",
    rules: ['voice/update-appends', 'values/text-kept'],
    operations: [update, messages],
    layers: () => ({
      api: eachSegment([update], (segment) =>
        rewriteText(segment, 'text', (text) =>
          text.replace(/%[-+# \d.]*(.?)/gsu, (_, verb) =>
            verb === '%' ? '%' : `%!${verb}(${verb ? 'MISSING' : 'NOVERB'})`,
          ),
        ),
      ),
    }),
  },
];

const sequenceFaults: Fault[] = [
  {
    id: 'deep-update-turn-sticks',
    does: 'Once an update has gone to an earlier turn, the next one goes there too, whichever turn it names.',
    rules: ['voice/update-appends', 'voice/last-rounds', 'voice/messages-stored'],
    operations: [update, messages],
    layers() {
      const stateOf = perKey(() => ({ turns: [] as string[], stuck: undefined as string | undefined }));
      return {
        api: chain(
          result([add, send], ({ conversation_id, turn_id }) => stateOf(conversation_id).turns.push(turn_id)),
          result(update, (data, { text }) => {
            const state = stateOf(data.conversation_id);
            data.turn_id = JSON.parse(text).turn_id;
            state.stuck = data.turn_id === state.turns.at(-1) ? undefined : data.turn_id;
          }),
          before(update, ({ body }) => {
            const { turns, stuck } = stateOf(body.conversation_id);
            if (stuck && turns.includes(body.turn_id)) body.turn_id = stuck;
          }),
        ),
      };
    },
  },
  {
    id: 'deep-second-update-stale',
    does: "Model messages are cached. A new turn clears the cache, and so does a turn's first update, but no later one.",
    rules: ['voice/update-appends', 'voice/messages-stored', 'voice/model-visible-data'],
    operations: [update, messages],
    layers() {
      const stateOf = perKey(() => ({ updated: new Set<string>(), cache: new Map<string | undefined, Loose>() }));
      return {
        api: chain(
          result([add, send], ({ conversation_id }) => stateOf(conversation_id).updated.clear()),
          result([add, send, update], ({ conversation_id, turn_id }, { operation }) => {
            const { updated, cache } = stateOf(conversation_id);
            if (!updated.has(turn_id)) cache.clear();
            if (operation === update) updated.add(turn_id);
          }),
          result(messages, (data, request) => {
            const { updated, cache } = stateOf(askedId(request));
            // A streamed turn ends with no request, so nothing is cached until an update has come.
            if (updated.size === 0 || !data.conversation_exists) return;
            if (!cache.has(request.query.limit)) cache.set(request.query.limit, data);
            Object.assign(data, cache.get(request.query.limit));
          }),
        ),
      };
    },
  },
  {
    id: 'deep-total-misses-voice-turn',
    does: 'A chat turn raises total_count from its value at the last read, so a voice turn since then is left out.',
    rules: ['history/total'],
    operations: [history],
    layers() {
      const { stateOf, note } = channels();
      return {
        api: chain(
          note,
          result(history, (data, { params }) => {
            const state = stateOf(params.id);
            if (/hv+c/.test(state.steps) && typeof data.total_count === 'number') data.total_count--;
            state.steps += 'h';
          }),
        ),
      };
    },
  },
  {
    id: 'deep-listed-for-each-return',
    does: 'A conversation that has come back both to chat and to voice has two rows in the list.',
    rules: ['list/complete', 'list/window', 'list/total'],
    operations: [list],
    layers() {
      const { stateOf, note } = channels();
      const isDoubled = ({ id }: Loose): boolean => /cv+c+v|vc+v+c/.test(stateOf(id).steps);
      return {
        api: chain(
          note,
          result(list, (data) => {
            const rows = data.conversations.flatMap((row: Loose) => (isDoubled(row) ? [row, row] : [row]));
            data.conversations = rows.slice(0, data.limit);
          }),
        ),
      };
    },
  },
  {
    id: 'deep-short-read-becomes-window',
    does: 'A new turn is appended to the rounds that were last read, so those that a small limit left out are lost.',
    rules: ['voice/last-rounds', 'voice/messages-stored', 'writes/change-nothing-else'],
    operations: [messages, add],
    layers() {
      const stateOf = perKey(() => ({ rounds: 0, unread: 0, lost: 0 }));
      const limitOf = ({ query }: Request): number => Number(query.limit ?? 5);
      return {
        api: chain(
          result([add, send], ({ conversation_id }) => {
            const state = stateOf(conversation_id);
            Object.assign(state, { rounds: state.rounds + 1, lost: Math.max(state.lost, state.unread) });
          }),
          result(messages, (_, request) => {
            const state = stateOf(askedId(request));
            state.unread = Math.max(0, state.rounds - limitOf(request));
          }),
          before(messages, (request) => {
            const { rounds, lost } = stateOf(askedId(request));
            if (lost > 0 && Number.isSafeInteger(limitOf(request)) && limitOf(request) > rounds - lost)
              request.query.limit = String(rounds - lost);
          }),
        ),
      };
    },
  },
];

export const deepFaults: Fault[] = [...valueFaults, ...sequenceFaults];
