import { join } from 'node:path';
import { createMemoryStore, type Store, StoreUnavailableError } from '@turnwise/domain';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { withWriteCheck } from '../../src/store/write-check.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { deployment } from './deployment.ts';

test('/readyz fails while SQLite has no room, though reads go on and small writes would fit', async () => {
  const pragma = vi.spyOn(Database.prototype, 'pragma');
  onTestFinished(() => pragma.mockRestore());
  const { anyone, as } = await deployment({ db: join(tempFolder(), 'test.db'), apis: ['soat'] });
  const database = pragma.mock.contexts[0] as Database.Database;
  const soat = as('soat');
  const create = async () => (await soat('POST', '/api/v1/conversations', { name: 'x'.repeat(100_000) })).status;
  const ready = async () => (await anyone('GET', '/readyz')).body.status;
  expect(await ready()).toBe('ready');

  // SQLite cannot set this below the file's size, and reports it as a full disk.
  database.pragma('max_page_count = 1');
  expect([await create(), await ready(), await ready()]).toEqual([503, 'database-unavailable', 'database-unavailable']);
  expect((await soat('GET', '/api/v1/conversations')).status).toBe(200);

  database.pragma('max_page_count = 1000000');
  expect([await ready(), await create()]).toEqual(['ready', 201]);
});

test('a store that takes no write is noticed before any request fails, and checks at once share a write', async () => {
  const write = vi.fn<Store['write']>().mockRejectedValue(new StoreUnavailableError('read-only'));
  const store = withWriteCheck({ ...createMemoryStore(), write } as Store);
  expect(await Promise.all([store.isWritable(), store.isWritable()])).toEqual([false, false]);
  expect(write).toHaveBeenCalledOnce();
});
