import Database from 'better-sqlite3';

const POLL_MS = 10;
const LOG = 'replication_log';

interface Column {
  name: string;
  pk: number;
}

/**
 * Makes `copy` follow the SQLite file `source`, `lagMs` behind. Triggers log each changed row as a statement, and the
 * copy runs whole transactions' statements in their order. Resolves to a function that stops it.
 */
export async function replicate(source: string, copy: string, lagMs: number): Promise<() => void> {
  // The servers hold their locks across awaits in this process, so waiting for one here would never end.
  const primary = new Database(source, { timeout: 0 });
  await whenFree(() => primary.transaction(() => logChanges(primary)).immediate());
  await primary.backup(copy);
  const replica = new Database(copy, { timeout: 0 });
  replica.pragma('synchronous = off');
  let seen = replica.prepare(`select coalesce(max(serial), 0) from ${LOG}`).pluck().get() as number;
  for (const name of namesOf(replica, 'trigger')) replica.exec(`drop trigger "${name}"`);

  const changes = primary.prepare<[number], { serial: number; statement: string }>(
    `select serial, statement from ${LOG} where serial > ? order by serial`,
  );
  const apply = replica.transaction((statements: string[]) => replica.exec(statements.join(';')));
  const underway: { dueAt: number; statements: string[] }[] = [];
  const timer = setInterval(() => {
    const rows = changes.all(seen);
    seen = rows.at(-1)?.serial ?? seen;
    if (rows.length > 0) underway.push({ dueAt: Date.now() + lagMs, statements: rows.map((row) => row.statement) });
    while (underway[0] && underway[0].dueAt <= Date.now()) {
      const { statements } = underway[0];
      if (!unlessBusy(() => apply.immediate(statements))) break;
      underway.shift();
    }
  }, POLL_MS);

  return () => {
    clearInterval(timer);
    primary.close();
    replica.close();
  };
}

function unlessBusy(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (error instanceof Database.SqliteError && error.code.startsWith('SQLITE_BUSY')) return false;
    throw error;
  }
}

async function whenFree(work: () => void): Promise<void> {
  while (!unlessBusy(work)) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}

const namesOf = (db: Database.Database, type: 'table' | 'trigger'): string[] =>
  db.prepare("select name from sqlite_master where type = ? and name not like 'sqlite%'").pluck().all(type) as string[];

function logChanges(db: Database.Database): void {
  const tables = namesOf(db, 'table');
  db.exec(`create table ${LOG} (serial integer primary key, statement text not null)`);
  for (const table of tables) {
    const columns = db.pragma(`table_info("${table}")`) as Column[];
    const names = columns.map(({ name }) => `"${name}"`);
    const primaryKey = columns.filter(({ pk }) => pk > 0).map(({ name }) => `"${name}"`);
    const key = primaryKey.length > 0 ? primaryKey : ['rowid'];
    const written = primaryKey.length > 0 ? names : ['rowid', ...names];
    const values = (row: string, list: string[]): string =>
      list.map((name) => `quote(${row}.${name})`).join(" || ',' || ");
    const remove = `'delete from "${table}" where (${key}) = (' || ${values('old', key)} || ')'`;
    const add = `'insert or replace into "${table}" (${written}) values (' || ${values('new', written)} || ')'`;
    const events = { insert: [add], update: [remove, add], delete: [remove] };
    for (const [event, statements] of Object.entries(events)) {
      // The server that reads the copy must not do the background work a second time.
      const row = event === 'delete' ? 'old' : 'new';
      const unlessJob = names.includes('"collection"') ? `when trim(${row}.collection, '"') <> 'jobs'` : '';
      const body = statements.map((statement) => `insert into ${LOG} (statement) values (${statement});`).join(' ');
      db.exec(`create trigger "log_${table}_${event}" after ${event} on "${table}" ${unlessJob} begin ${body} end`);
    }
  }
}
