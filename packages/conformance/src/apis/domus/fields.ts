import type { Api, FieldHint, Scope } from '../../engine/api.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { assertStrangers } from './callers.ts';
import { ask } from './envelope.ts';
import { showsNothing } from './reads.ts';
import { listing, maxLimit, type Place, readingHistory, readingRounds, timezone } from './requests.ts';
import { toolName } from './segments.ts';
import { newChat, newVoice, restingChat, type Thing } from './things.ts';
import type { Domus, DomusTrial } from './types.ts';

type Hint = FieldHint<Domus>;
type Source<T> = (t: DomusTrial, scope: Scope) => Promise<T>;

const resting: Source<Thing> = (t, { tenant }) => restingChat(t, tenant);
const chat: Source<Thing> = (t, { once, tenant }) => once('chat', () => newChat(t, { tenant }));
const spoken: Source<Thing> = (t, { once, tenant }) => once('voice', () => newVoice(t, { tenant }));

/** A read-only run looks at what is there already. */
const readable: Source<Place> = (t, scope) =>
  t.readOnly
    ? scope.once('existing', async () => {
        const as = { tenant: scope.tenant };
        const [row] = (await ask(t, listing(as, { limit: 1 }))).conversations;
        return { id: row?.id ?? t.skip('The run is read-only, and the tenant has no conversation to read.'), as };
      })
    : resting(t, scope);

const conversationOf = (source: Source<Place>, harmless?: (exchange: Exchange) => boolean): Hint => ({
  value: async (t, scope) => (await source(t, scope)).id,
  refers: { kind: 'conversation', harmless },
});

const turnOf = (source: Source<Thing>): Hint => ({
  value: async (t, scope) => (await source(t, scope)).turn,
  refers: { kind: 'turn' },
});

const tenantId = (field: 'userId' | 'familyId', kind: string): Hint => ({
  value(t, { tenant }) {
    if (tenant > 0) assertStrangers(t);
    return t.fixture(field, tenant);
  },
  refers: { kind },
});

/** Each of these costs a model turn, and another field of the same request is tried with them. */
const extremes = ['empty', 'long', 'control-characters'];

/** A segment is text, unless a field of a tool call or result is tried. Then it is of that type, in that role. */
function segmentHints(segment: string, role?: string): Record<string, Hint> {
  const payload = (type: string, author: string, fields: string[]): [string, Hint][] => {
    const hint: Hint = {
      fixed: true,
      with: () => ({
        [`${segment}.type`]: type,
        [`${segment}.text`]: undefined,
        [`${segment}.${type === 'tool_call' ? 'tool_result' : 'tool_call'}`]: undefined,
        ...(role && { [role]: author }),
      }),
    };
    return [
      [`${segment}.${type}`, hint],
      ...fields.map((field): [string, Hint] => [
        `${segment}.${type}.${field}`,
        { ...hint, omit: ['null'], value: field === 'name' ? () => toolName : undefined },
      ]),
    ];
  };
  return Object.fromEntries([
    [`${segment}.type`, { fixed: true }],
    [`${segment}.text`, { always: true }],
    ...payload('tool_call', 'assistant', ['id', 'name', 'arguments']),
    ...payload('tool_result', 'tool', ['tool_call_id', 'name', 'content']),
  ]);
}

export const fields: Api<Domus>['fields'] = {
  'getChatConversationHistory path.id': conversationOf(readable, showsNothing),
  // A limit of 0 is easily taken for none. The paging/limits scenario holds the lower bound.
  'query.limit': { open: ['minimum'] },
  'query.type': { omit: ['seq_back', 'seq_forward'] },
  'query.before_seq': { with: () => ({ 'query.type': 'seq_back' }) },
  'query.after_seq': { with: () => ({ 'query.type': 'seq_forward' }) },
  'generateChatConversationTitle path.id': conversationOf(resting),
  'getChatTurnSuggestions path.id': turnOf(resting),
  'query.conversation_id': conversationOf(resting),
  // What is said of a conversation that does not exist has a rule of its own.
  'query.conversation-id': conversationOf(
    readable,
    (answer) => answer.call.about === 'unknown-conversation' || showsNothing(answer),
  ),

  'header.X-Timezone': { value: () => timezone, fixed: true },
  'sendChatMessage body.conversation_id': { ...conversationOf(chat), always: true },
  'body.contents[].id': { omit: extremes },
  'body.contents[].type': { fixed: true },
  'body.contents[].content': { value: (t) => `${t.mark()} Say hello.` },
  'body.metadata.client_instance_id': { omit: extremes },
  'body.metadata.source': { value: () => 'chat' },
  'body.metadata.entry_point': { omit: extremes },
  // The turn would still be active when the next request is sent.
  'body.stream_enabled': { omit: ['true'] },
  'body.is_memory_mode': { omit: ['true'] },

  // The handler takes the turn from the body, so it need not look at the path.
  'interruptChatTurn path.id': { value: turnOf(resting).value, fixed: true, open: ['format'] },
  'interruptChatTurn body.conversation_id': conversationOf(resting),
  'interruptChatTurn body.turn_id': {
    ...turnOf(resting),
    with: (turn) => (typeof turn === 'string' ? { 'path.id': turn } : {}),
  },

  'body.conversation_id': conversationOf(spoken),
  'body.turn_id': turnOf(spoken),
  'body.is_new': { omit: ['true'] },
  'body.source': { value: () => 'voice' },
  'body.model_messages[].role': { fixed: true },
  'body.model_message.role': { value: () => 'assistant', fixed: true },
  ...segmentHints('body.model_messages[].segments[]', 'body.model_messages[].role'),
  ...segmentHints('body.model_message.segments[]', 'body.model_message.role'),

  ...segmentHints('body.segments[]'),
  'body.segments[].type': { value: () => 'tool_call', fixed: true },
  'body.segments[].text': { fixed: true, open: ['null'] },
  'body.segments[].tool_call': { always: true },

  'body.user_id': tenantId('userId', 'user'),
  'body.family_id': tenantId('familyId', 'family'),
  'body.timezone': { value: () => timezone, fixed: true },
};

/** Reads the messages that an operation writes. A title may arrive at any time, so it is left out. */
export const observe: Api<Domus>['observe'] = async (t, scope, { id }) => {
  if (id === 'sendChatMessage') {
    const { messages } = await ask(t, readingHistory(await chat(t, scope), { limit: maxLimit }));
    return messages.map(({ role, contents }) => ({ role, contents }));
  }
  if (!id.endsWith('LLMF')) return undefined;
  return (await ask(t, readingRounds(await spoken(t, scope), maxLimit))).messages;
};
