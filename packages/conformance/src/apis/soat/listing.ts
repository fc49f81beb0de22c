import type { Call } from '../../engine/exchange.ts';
import type { Answers } from '../../generated/soat/answers.ts';
import { lists } from './rules.ts';
import type { Thing } from './things.ts';
import type { SoatTrial } from './types.ts';

type Rows = { id?: string; project_id?: string }[];

interface Listing {
  operation: 'listConversations' | 'listChats';
  tenant: number;
  rows: Rows;
  /** The rows are the whole list, so what is not among them is missing. */
  whole: boolean;
}

const pageSize = 100;

/** Reads the conversations in one go if it can. Of a longer list it reads both ends, where new rows usually are. */
export async function readConversations(
  t: SoatTrial,
  call: Call,
): Promise<{ rows: Rows; whole: boolean; total?: number }> {
  const read = async (offset?: number): Promise<Answers['listConversations']> =>
    (await t.ok('listConversations', { ...call, query: { ...call.query, limit: pageSize, offset } })).body;
  const { data, total, limit = 50 } = await read();
  const rows = t.present(data, 'data');
  if (rows.length < Math.min(pageSize, limit)) return { rows, whole: true, total };
  const end =
    typeof total === 'number' && total > rows.length ? await read(Math.max(rows.length, total - rows.length)) : {};
  const more = (end.data ?? []).filter(({ id }) => !rows.some((row) => row.id === id));
  return { rows: [...rows, ...more], whole: false };
}

/** Holds a list to the things that the run knows. Others' rows come and go, so only their project is looked at. */
export function checkListed<T extends Thing & { deleted: boolean }>(
  t: SoatTrial,
  { operation, tenant, rows, whole }: Listing,
  known: T[],
  expected: (thing: T) => unknown,
): void {
  // Without the fixture, a row of the tenant's own tells the key's project.
  const own = rows.find(({ id }) => known.some((thing) => thing.id === id && thing.at.tenant === tenant));
  const projectId = t.tenant(tenant).projectId ?? (typeof own?.project_id === 'string' ? own.project_id : undefined);
  const foreign = known.filter(({ at }) => at.tenant !== tenant).map(({ id }) => id);
  const leak = rows.find(({ id, project_id: project }) => {
    const elsewhere = projectId && typeof project === 'string' && project !== projectId;
    // A wrong project on the tenant's own row is another rule's business.
    return foreign.includes(id ?? '') || (elsewhere && !t.session.ledger.isOurs(id ?? ''));
  });
  if (projectId || foreign.length > 0) {
    t.check(lists.scoped, !leak, { message: "The list has a row of another project's.", received: leak, operation });
  }
  for (const thing of known.filter(({ at }) => at.tenant === tenant)) {
    const found = rows.filter(({ id }) => id === thing.id);
    if (thing.deleted) {
      t.check(lists.complete, found.length === 0, {
        message: 'A deleted row is still listed.',
        received: found[0],
        operation,
        cause: 'deleted',
        mustRepeat: false,
      });
    } else if (found.length === 1) {
      t.same(lists.complete, expected(thing), found[0], {
        message: 'The row is not as it reads by itself.',
        operation,
        cause: 'row',
      });
    } else if (whole || found.length > 1) {
      t.check(lists.complete, false, {
        message: `A live row is listed ${found.length} times.`,
        expected: thing.id,
        operation,
      });
    }
  }
}
