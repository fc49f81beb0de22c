import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { UserError } from '@turnwise/files';
import type Database from 'better-sqlite3';

/** better-sqlite3 is an optional dependency, whose native part loads with the first database. */
export async function loadDriver(): Promise<typeof Database> {
  try {
    return await load().catch(async (error) => {
      if (!(await compileInCheckout())) throw error;
      return load();
    });
  } catch (cause) {
    throw new UserError(
      'SQLite is not available, because better-sqlite3 was not built for this Node. Run "npm rebuild better-sqlite3" ' +
        '(or install again with a C++ compiler), or use --db memory or --db postgres://….',
      { cause },
    );
  }
}

async function load(): Promise<typeof Database> {
  const { default: Driver } = await import('better-sqlite3');
  new Driver(':memory:').close();
  return Driver;
}

/**
 * In a clone of Turnwise, `npm start` has put the compiling off until now. Anywhere else a missing build is the
 * installer's choice or failure, and no script is run behind its back.
 */
async function compileInCheckout(): Promise<boolean> {
  const project = join(createRequire(import.meta.url).resolve('better-sqlite3/package.json'), '../../..');
  const script = join(project, 'scripts/compile-sqlite.js');
  if (!existsSync(script)) return false;
  if (JSON.parse(readFileSync(join(project, 'package.json'), 'utf8')).name !== 'turnwise') return false;
  const [status] = await once(spawn(process.execPath, [script], { stdio: ['ignore', 2, 2] }), 'close');
  return status === 0;
}
