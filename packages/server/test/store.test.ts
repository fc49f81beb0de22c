import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addToCounter, readCounter, StoreUnavailableError } from '@turnwise/domain';
import Database from 'better-sqlite3';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { openStore } from '../src/store/open-store.ts';
import { freshPostgres, needsPostgres, queryPostgres } from './support/postgres.ts';
import { storeContract } from './support/store-contract.ts';
import { tempFolder } from './support/temp-folder.ts';

const freshFile = () => join(tempFolder(), 'test.db');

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
    ['another program', 'create table orders (id)', /another program's tables/],
  ])('refuses the database of %s, and leaves it untouched', async (_name, statement, message) => {
    const path = freshFile();
    new Database(path).exec(statement).close();
    const before = readFileSync(path);
    await expect(openStore(path)).rejects.toThrow(message);
    expect(readFileSync(path).equals(before)).toBe(true);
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
