import type { Field, RuleResponse, Things } from '../../packs/authoring.ts';
import { areStrangers } from './callers.ts';
import { toolName } from './contents.ts';
import { ask, listing, showsNothing, timezone } from './requests.ts';
import type { Context } from './rule.ts';
import { newChat, newVoice, restingChat, type Thing } from './things.ts';

type Hint = Field<'domus'>;
type Source<T = Thing> = (t: Context, things: Things) => Promise<T>;

const resting: Source = (t, { tenant }) => restingChat(t, tenant);
export const typed: Source = (t, { once, tenant }) => once('chat', () => newChat(t, { tenant }));
export const spoken: Source = (t, { once, tenant }) => once('voice', () => newVoice(t, { tenant }));

/** A read-only run looks at what is there already. */
const readable: Source<{ id: string }> = (t, things) => {
  if (!t.limits.readOnly) return resting(t, things);
  return things.once('existing', async () => {
    const [row] = (await ask(t, listing({ tenant: things.tenant }, { limit: 1 }))).conversations;
    return row ?? t.skip('The run is read-only, and the tenant has no conversation to read.');
  });
};

const conversationOf = (source: Source<{ id: string }>, harmless?: (answer: RuleResponse) => boolean): Hint => ({
  value: async (t, things) => (await source(t, things)).id,
  refers: { kind: 'conversation', harmless },
});

const turnOf = (source: Source): Hint => ({
  value: async (t, things) => (await source(t, things)).turn,
  refers: { kind: 'turn' },
});

const tenantId = (field: 'userId' | 'familyId', kind: string): Hint => ({
  value(t, { tenant }) {
    const id = t.fixture(field, tenant);
    return tenant === 0 || areStrangers(t)
      ? id
      : t.skip('Set apis.domus.tenants[1] to another user in another family.');
  },
  refers: { kind },
});

/** Each of these costs a model turn, and another field of the same request is tried with them. */
const extremes = ['empty', 'long', 'control-characters'];

/** A segment is text, unless a field of a tool call or result is tried. Then it is of that type, in that role. */
function segmentHints(segment: string, role?: string): Record<string, Hint> {
  const hints: Record<string, Hint> = { [`${segment}.type`]: { fixed: true }, [`${segment}.text`]: { always: true } };
  for (const [type, other, author, fields] of [
    ['tool_call', 'tool_result', 'assistant', ['id', 'name', 'arguments']],
    ['tool_result', 'tool_call', 'tool', ['tool_call_id', 'name', 'content']],
  ] as const) {
    const beside = { [`${segment}.type`]: type, [`${segment}.text`]: undefined, [`${segment}.${other}`]: undefined };
    const hint: Hint = { fixed: true, with: () => ({ ...beside, ...(role && { [role]: author }) }) };
    hints[`${segment}.${type}`] = hint;
    for (const field of fields) {
      hints[`${segment}.${type}.${field}`] = {
        ...hint,
        omit: ['null'],
        value: field === 'name' ? () => toolName : undefined,
      };
    }
  }
  return hints;
}

export const fields: Record<string, Hint> = {
  'getChatConversationHistory path.id': conversationOf(readable, showsNothing),
  // A limit of 0 is easily taken for none. paging/zero-limit-refused holds the lower bound.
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
    (answer) => answer.request.about === 'unknown-conversation' || showsNothing(answer),
  ),

  'header.X-Timezone': { value: () => timezone, fixed: true },
  'sendChatMessage body.conversation_id': { ...conversationOf(typed), always: true },
  'body.contents[].id': { omit: extremes },
  'body.contents[].type': { fixed: true },
  'body.contents[].content': { value: (t) => `${t.unique()} Say hello.` },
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
