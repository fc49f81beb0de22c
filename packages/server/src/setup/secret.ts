import { existsSync } from 'node:fs';
import { link, open, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { randomIds } from '@turnwise/domain';
import { readTextFile, UserError, writeFileAtomic } from '@turnwise/files';
import { isDatabaseUrl } from '../store/open-store.ts';

const MIN_LENGTH = 32;

export interface SecretOptions {
  db: string;
  secret?: string;
  keysFile?: string;
}

/** Beside a SQLite file, with the extension `.keys`. For a database URL, in the current folder. */
function defaultKeysFile(db: string): string {
  if (isDatabaseUrl(db)) return 'turnwise.keys';
  return `${db.replace(/\.(db|sqlite3?)$/i, '')}.keys`;
}

/** The secret behind signing and encryption: as supplied, else from the key file, which a new store gets made. */
export async function loadSecret({ db, secret, keysFile }: SecretOptions, isNew = true): Promise<string> {
  if (secret !== undefined) return checked(secret, 'The secret');
  if (db === 'memory' && keysFile === undefined) return randomIds.hex(64);
  const path = keysFile ?? defaultKeysFile(db);
  if (!existsSync(path) && !isNew) {
    throw new UserError(
      `The key file ${path} is missing, and another secret cannot open this database. Restore the file, pass --keys-file, or set TURNWISE_SECRET.`,
    );
  }
  if (!existsSync(path)) await createKeysFile(path);
  return checked(await readTextFile(path, { kind: 'key' }), `The secret in ${path}`);
}

/** A link fails if the file exists, so two servers that start together end up with the same secret. */
async function createKeysFile(path: string): Promise<void> {
  const draft = `${path}.${randomIds.hex(8)}`;
  await writeFileAtomic(draft, `${randomIds.hex(64)}\n`, { mode: 0o600 });
  try {
    await link(draft, path);
  } catch (cause) {
    if (existsSync(path)) return;
    throw new UserError(`Cannot create the key file ${path}. Pass --keys-file, or set TURNWISE_SECRET.`, { cause });
  } finally {
    await rm(draft);
  }
  await flushFolder(dirname(path));
}

/** A database that outlived its key file in a power cut would never open. Windows cannot flush a folder. */
async function flushFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

function checked(secret: string, subject: string): string {
  if (secret.trim().length >= MIN_LENGTH) return secret.trim();
  throw new UserError(`${subject} is shorter than ${MIN_LENGTH} characters. Make one with: openssl rand -hex 32`);
}
