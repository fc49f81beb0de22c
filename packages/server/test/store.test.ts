import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addToCounter, readCounter, StoreUnavailableError } from '@turnwise/domain';
import Database from 'better-sqlite3';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openStore } from '../src/store/open-store.ts';
import { freshPostgres, needsPostgres, queryPostgres } from './support/postgres.ts';
import { behindTls } from './support/postgres-tls.ts';
import { storeContract } from './support/store-contract.ts';
import { tempFolder } from './support/temp-folder.ts';

const freshFile = () => join(tempFolder(), 'test.db');

const STRANGERS: [string, string, RegExp][] = [
  ['a program with an empty schema_version', 'create table schema_version (version integer)', /another program's/],
  ['a program at its own version 1', 'create table schema_version as select 1 as version', /another program's/],
  [
    'a program with tables of our names',
    'create table schema_version as select 1 as version; create table records (id text); create table messages (id text)',
    /another program's/,
  ],
  ['a program with other columns', 'create table schema_version (installed_rank integer)', /another program's/],
];

async function open(db: string) {
  const store = await openStore(db);
  onTestFinished(() => store.close());
  return store;
}

/** What a database must do for several processes, each of which has a store of its own. */
function sharingContract(fresh: () => string | Promise<string>) {
  test('stores that open at once migrate once, and share their locks', async () => {
    const db = await fresh();
    const stores = await Promise.all([open(db), open(db), open(db)]);
    const add = () => stores.map((store) => store.write('any', (db) => addToCounter(db, 'total')));
    await Promise.all(Array.from({ length: 10 }, add).flat());
    expect(await stores[0].read((db) => readCounter(db, 'total'))).toBe(30);
  });

  test('a read sees one moment, whatever another process commits', async () => {
    const db = await fresh();
    const [one, two] = [await open(db), await open(db)];
    const seen = await one.read(async (db) => {
      const before = await readCounter(db, 'total');
      await two.write('any', (db) => addToCounter(db, 'total'));
      return [before, await readCounter(db, 'total')];
    });
    expect([...seen, await one.read((db) => readCounter(db, 'total'))]).toEqual([0, 0, 1]);
  });
}

test.each(['', ':memory:', 'mysql://127.0.0.1/a', 'postgres:/127.0.0.1/a'])('--db "%s" is refused', async (db) => {
  await expect(openStore(db)).rejects.toThrow(/--db must be/);
});

describe('memory', () => storeContract(() => openStore('memory')));

describe('SQLite', () => {
  storeContract(() => openStore(freshFile()));
  sharingContract(freshFile);

  test.each([
    ['a newer version', 'create table schema_version as select 99 as version', /schema version 99.*Upgrade/],
    ['another program', 'create table orders (id)', /another program's tables, such as "orders"/],
    ...STRANGERS,
  ])('refuses the database of %s, and leaves it untouched', async (_name, statement, message) => {
    const path = freshFile();
    new Database(path).exec(statement).close();
    const before = readFileSync(path);
    await expect(openStore(path)).rejects.toThrow(message);
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  test.each([
    [undefined, 2],
    ['normal', 1],
  ] as const)('with synchronous set to %s, SQLite runs at its level %i', async (mode, level) => {
    const pragma = vi.spyOn(Database.prototype, 'pragma');
    onTestFinished(() => pragma.mockRestore());
    const store = await openStore(freshFile(), mode);
    expect((pragma.mock.contexts[0] as Database.Database).pragma('synchronous', { simple: true })).toBe(level);
    await store.close();
  });

  test('refuses a file that is no database', async () => {
    const path = join(tempFolder(), 'notes.txt');
    writeFileSync(path, 'Some notes that somebody wants to keep.');
    await expect(openStore(path)).rejects.toThrow(/Cannot open .*notes.txt.*--db/);
  });

  test('while another process keeps the file locked, reads go on and writes are unavailable', async () => {
    const path = freshFile();
    const store = await open(path);
    const other = new Database(path).exec('begin immediate');
    const add = () => store.write('any', (db) => addToCounter(db, 'total'));
    const refused = add().catch((error) => error);
    expect(await Promise.race([refused, store.read((db) => readCounter(db, 'total'))])).toBe(0);
    expect(await refused).toBeInstanceOf(StoreUnavailableError);
    other.close();
    expect(await add()).toBe(1);
  });
});

describe('PostgreSQL', () => {
  beforeEach(({ skip, task }) => needsPostgres({ skip, task }));
  storeContract(async () => openStore(await freshPostgres()));
  sharingContract(freshPostgres);

  test('the loser of a deadlock runs again', async () => {
    const store = await open(await freshPostgres());
    const holding: Record<string, () => void> = {};
    const bothHold = Promise.all(['a', 'b'].map((name) => new Promise<void>((held) => (holding[name] = held))));
    let runs = 0;
    const cross = (first: string, second: string) =>
      store.write(first, async (db) => {
        runs++;
        holding[first]!();
        await bothHold;
        await db.lock(second);
        await addToCounter(db, 'total');
      });
    await Promise.all([cross('a', 'b'), cross('b', 'a')]);
    expect([runs > 2, await store.read((db) => readCounter(db, 'total'))]).toEqual([true, 2]);
  });

  test('refuses the database of a newer version, and leaves it untouched', async () => {
    const url = await freshPostgres();
    await queryPostgres(url, 'create table schema_version as select 99 as version');
    await expect(openStore(url)).rejects.toThrow(/schema version 99.*Upgrade/);
    const tables = await queryPostgres(url, "select tablename from pg_tables where schemaname = 'public'");
    expect(tables).toEqual([{ tablename: 'schema_version' }]);
  });

  test.each(STRANGERS)('refuses the database of %s, and adds no table', async (_name, statement, message) => {
    const url = await freshPostgres();
    const tables = () => queryPostgres(url, "select tablename from pg_tables where schemaname = 'public' order by 1");
    await queryPostgres(url, statement);
    const before = await tables();
    await expect(openStore(url)).rejects.toThrow(message);
    expect(await tables()).toEqual(before);
  });

  test('lives in a schema of its own beside another program, and beside another Turnwise', async () => {
    const url = await freshPostgres();
    await queryPostgres(url, 'create table schema_version (id text); create schema one; create schema two');
    for (const schema of ['one', 'two']) {
      const store = await open(`${url}?options=-csearch_path=${schema}`);
      expect(await store.write('any', (db) => addToCounter(db, 'total'))).toBe(1);
    }
    await expect(openStore(`${url}?options=-csearch_path=three`)).rejects.toThrow(/create schema/);
  });

  test('a private certificate is refused with its cause and with remedies that work', async () => {
    const { url, caFile } = await behindTls(await freshPostgres());
    await expect(openStore(`${url}?sslmode=require`)).rejects.toThrow(/self.signed.*sslrootcert=.*no-verify/);
    await expect(openStore(`${url}?sslmode=verify-full&sslrootcert=${caFile}x`)).rejects.toThrow(/Check the files/);
    for (const remedy of [`sslmode=verify-full&sslrootcert=${caFile}`, 'sslmode=no-verify']) {
      expect(await (await open(`${url}?${remedy}`)).read((db) => readCounter(db, 'total'))).toBe(0);
    }
  });

  test('names the remedy for a database that cannot be used, and never the password', async () => {
    const url = await freshPostgres("encoding 'LATIN1' locale 'C' template template0");
    const failure = (change: object) => openStore(Object.assign(new URL(url), change).href).catch(String);
    expect(await failure({})).toMatch(/LATIN1.*UTF8/);
    expect(await failure({ pathname: '/missing' })).toMatch(/does not exist.*createdb/);
    expect(await failure({ username: 'stranger', password: 'hunter2' })).toMatch(
      /^(?!.*hunter2).*the password in --db/,
    );
  });
});

test.each([
  ['memory', () => 'memory'],
  ['SQLite', freshFile],
])('work that goes from one transaction to the next on %s lets the event loop turn', async (_name, fresh) => {
  const store = await open(fresh());
  let turned = false;
  setTimeout(() => (turned = true));
  for (let count = 0; !turned && count < 100_000; count++) await store.write('any', (db) => addToCounter(db, 'total'));
  expect(turned).toBe(true);
});
