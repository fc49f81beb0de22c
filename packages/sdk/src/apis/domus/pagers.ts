import type { DomusPagers } from '../../generated/domus/client.ts';
import { offsetStep } from '../../paging/offset-step.ts';

/** The most that Domus gives at once. */
export const PAGE_SIZE = 100;

export const pagers: DomusPagers = {
  listChatConversations: ({ conversations, total_count }, query) =>
    offsetStep({ items: conversations, key: 'id', total: total_count, maxLimit: PAGE_SIZE }, query),

  getChatConversationHistory({ messages, total_count, has_more }, query) {
    const { type = 'history', limit } = query;
    if (type === 'history')
      return offsetStep(
        { items: messages, key: 'id', total: total_count, hasMore: has_more, maxLimit: PAGE_SIZE },
        query,
      );

    // Domus does not say how a page is ordered. Sorting makes the whole walk run one way, from the cursor outwards.
    const isForward = type === 'seq_forward';
    const items = (messages ?? []).toSorted((a, b) => (isForward ? a.sequence - b.sequence : b.sequence - a.sequence));
    const cursor = items.at(-1)?.sequence;
    return {
      items,
      key: 'id',
      hasMore: has_more ?? undefined,
      next: isForward ? { type, limit, after_seq: cursor } : { type: 'seq_back', limit, before_seq: cursor },
    };
  },
};
