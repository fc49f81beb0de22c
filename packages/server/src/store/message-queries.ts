import { sql } from 'kysely';
import { byShape, statement } from './statement.ts';

type Named = { log: string; id: string };
type Within = { log: string; conversation: string };
type At = Within & { position: number };

/** Both bounds are exclusive. A message of more than `largest` bytes comes without its JSON. */
export type Ranged = Within & { after: number; before: number; limit: number; offset: number; largest: number };

export const messagePage = byShape((order: 'asc' | 'desc') =>
  statement((db, { log, conversation, after, before, limit, offset, largest }: Ranged) => {
    const size = sql<number>`octet_length(data)`;
    return db
      .selectFrom('messages')
      .select(['position', size.as('size')])
      .select((eb) => eb.case().when(size, '<=', largest).then(eb.ref('data')).end().as('json'))
      .where((eb) => eb.and({ log, conversation }))
      .where('position', '>', after)
      .where('position', '<', before)
      .orderBy('position', order)
      .limit(limit)
      .offset(offset);
  }),
);

export const getMessage = statement((db, { log, id }: Named) =>
  db
    .selectFrom('messages')
    .select(['conversation', 'position', 'data as json'])
    .where((eb) => eb.and({ log, id })),
);

export const positionOf = statement((db, { log, id }: Named) =>
  db
    .selectFrom('messages')
    .select('position')
    .where((eb) => eb.and({ log, id })),
);

export const lastPosition = statement((db, { log, conversation }: Within) =>
  db
    .selectFrom('messages')
    .select('position')
    .where((eb) => eb.and({ log, conversation }))
    .orderBy('position', 'desc')
    .limit(sql.lit(1)),
);

export const holderOf = statement((db, { log, conversation, position }: At) =>
  db
    .selectFrom('messages')
    .select('position')
    .where((eb) => eb.and({ log, conversation, position })),
);

export const moveUpFrom = statement((db, { log, conversation, position }: At) =>
  db
    .updateTable('messages')
    .set((eb) => ({ position: eb('position', '+', eb.lit(1)) }))
    .where((eb) => eb.and({ log, conversation }))
    .where('position', '>=', position),
);

export const insertMessage = statement((db, { log, id, conversation, position, data }: At & Named & { data: string }) =>
  db.insertInto('messages').values({ log, id, conversation, position, data }),
);

export const replaceMessage = statement((db, { log, id, data }: Named & { data: string }) =>
  db
    .updateTable('messages')
    .set({ data })
    .where((eb) => eb.and({ log, id })),
);

export const deleteMessage = statement((db, { log, id }: Named) =>
  db
    .deleteFrom('messages')
    .where((eb) => eb.and({ log, id }))
    .returning('conversation'),
);

export const deleteMessages = statement((db, { log, conversation }: Within) =>
  db.deleteFrom('messages').where((eb) => eb.and({ log, conversation })),
);

export const getCount = statement((db, { log, conversation }: Within) =>
  db
    .selectFrom('message_counts')
    .select('total')
    .where((eb) => eb.and({ log, conversation })),
);

export const countUp = statement((db, { log, conversation }: Within) =>
  db
    .insertInto('message_counts')
    .values({ log, conversation, total: 1 })
    .onConflict((on) =>
      on.columns(['conversation', 'log']).doUpdateSet((eb) => ({ total: eb('message_counts.total', '+', eb.lit(1)) })),
    ),
);

export const countDown = statement((db, { log, conversation }: Within) =>
  db
    .updateTable('message_counts')
    .set((eb) => ({ total: eb('total', '-', eb.lit(1)) }))
    .where((eb) => eb.and({ log, conversation }))
    .returning('total'),
);

export const deleteCount = statement((db, { log, conversation }: Within) =>
  db.deleteFrom('message_counts').where((eb) => eb.and({ log, conversation })),
);
