import type { Call } from '../../../engine/exchange.ts';
import { like, optional } from '../../../engine/expectation.ts';
import { paging } from '../rules.ts';
import type { SoatTrial } from '../types.ts';

export type Paged = 'listConversations' | 'listConversationMessages';

export interface Page {
  ids: string[];
  total?: number;
  limit: number;
  offset: number;
}

export const defaultLimit = 50;

/** Reads a page, and holds it to what it says of itself. That is sound even while others write. */
export async function readPage(
  t: SoatTrial,
  operation: Paged,
  at: Call,
  query: { limit?: number; offset?: number } = {},
): Promise<Page> {
  const { body } = await t.ok(operation, { ...at, query: { ...at.query, ...query } });
  const { limit = defaultLimit, offset = 0 } = query;
  const rows: { id?: string; document_id?: string }[] = t.present(body.data, 'data');
  const ids = rows.map((row) => t.present(row.id ?? row.document_id, 'id'));
  t.same(paging.stated, like({ limit: optional(limit), offset: optional(offset) }), body, {
    message: 'The page states another window.',
    operation,
  });
  const over = { message: `The page has ${ids.length} rows, and its limit is ${limit}.`, operation };
  if (!t.check(query.limit === undefined ? paging.defaultSize : paging.window, ids.length <= limit, over)) t.stop();
  return { ids, total: typeof body.total === 'number' ? body.total : undefined, limit, offset };
}

/** Holds pages to a whole list that was read in one go. */
export async function checkWindows(
  t: SoatTrial,
  operation: Paged,
  at: Call,
  whole: string[],
  windows: { limit?: number; offset?: number }[],
): Promise<void> {
  for (const query of windows) {
    await t.probe(`limit ${query.limit} offset ${query.offset}`, async () => {
      const { ids, total, limit, offset } = await readPage(t, operation, at, query);
      t.same(paging.window, whole.slice(offset, offset + limit), ids, {
        message: 'The page has other rows.',
        operation,
      });
      t.same(
        paging.total,
        like({ total: optional(whole.length) }),
        { total },
        { message: 'total is not the length of the list.', operation },
      );
    });
  }
}
