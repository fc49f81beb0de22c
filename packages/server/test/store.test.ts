import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { openStore } from '../src/store/open-store.ts';
import { storeContract } from './support/store-contract.ts';
import { tempFolder } from './support/temp-folder.ts';

describe('memory', () => storeContract(() => openStore('memory')));

describe('SQLite', () => {
  storeContract(() => openStore(join(tempFolder(), 'test.db')));

  test('refuses a database from a newer version', async () => {
    const path = join(tempFolder(), 'test.db');
    await (await openStore(path)).close();
    new Database(path).exec('update schema_version set version = 99').close();
    await expect(openStore(path)).rejects.toThrow(/schema version 99.*Upgrade/);
  });

  test('refuses a file that is no database', async () => {
    const path = join(tempFolder(), 'notes.txt');
    writeFileSync(path, 'Some notes that somebody wants to keep.');
    await expect(openStore(path)).rejects.toThrow(/Cannot open .*notes.txt.*--db/);
  });
});
