import type { GetChatConversationHistoryData } from '../../generated/domus/types.gen.ts';
import { type Issue, invalidAll } from '../../http/refusal.ts';
import type { Placed } from '../../ports/store.ts';
import { listMessages, showList } from '../../store/long-list.ts';
import type { Handler } from './caller.ts';
import { DEFAULT_PAGE_SIZE, loadConversation } from './conversations.ts';
import { success } from './protocol.ts';
import { type Message, messages } from './records.ts';

type Query = NonNullable<GetChatConversationHistoryData['query']>;
type Mode = NonNullable<Query['type']>;

const CURSORS = ['offset', 'before_seq', 'after_seq'] as const;
const MODES: Record<Mode, { cursor?: (typeof CURSORS)[number]; required?: true; backwards?: true }> = {
  history: { cursor: 'offset' },
  latest: { backwards: true },
  seq_back: { cursor: 'before_seq', required: true, backwards: true },
  seq_forward: { cursor: 'after_seq', required: true },
};

export const getChatConversationHistory: Handler<'getChatConversationHistory'> = ({ path, query }, context) => {
  const { type = 'history', limit = DEFAULT_PAGE_SIZE, offset = 0 } = query;
  checkCursors(type, query);
  return context.store.read(async (db) => {
    const { id } = await loadConversation(db, context.caller, path.id);
    const total = await db.countMessages(messages, id);
    // Sequences have no gaps, so every page is a range of them, and its cost is its size.
    const clamp = (sequence: number) => Math.min(Math.max(sequence, 0), total);
    const { backwards } = MODES[type];
    const from = clamp(backwards ? (query.before_seq ?? Number.POSITIVE_INFINITY) - 1 : (query.after_seq ?? offset));
    const [after, upTo] = backwards ? [clamp(from - limit), from] : [from, clamp(from + limit)];
    const list = await listMessages(db, messages, id, { after, before: upTo + 1 });
    const { items, rest } = showList(context.store, list, ['data', 'messages'], (found) => found.map(showMessage));
    const reply = success({
      messages: items,
      limit,
      offset: type === 'history' ? offset : null,
      total_count: total,
      has_more: backwards ? after > 0 : upTo < total,
    });
    return { ...reply, rest };
  });
};

function checkCursors(type: Mode, query: Query): void {
  const { cursor, required } = MODES[type];
  const issues = CURSORS.flatMap((name): Issue[] => {
    const given = query[name] !== undefined;
    if (name === cursor ? given || !required : !given) return [];
    return [{ in: 'query', field: [name], problem: `is ${given ? 'not allowed' : 'required'} with type=${type}` }];
  });
  if (issues.length > 0) throw invalidAll(issues);
}

const showMessage = ({ id, status, role, position, contents }: Placed<Message>) => ({
  id,
  status,
  role,
  sequence: position,
  contents,
});
