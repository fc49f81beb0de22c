import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Config as Domus } from '@turnwise/domain/domus';
import type { Config as Elva } from '@turnwise/domain/elva';
import type { Config as Soat } from '@turnwise/domain/soat';
import type { Config as Velents } from '@turnwise/domain/velents';
import { readBundle } from '@turnwise/specs';
import { launch, type Subject } from '../launch.ts';
import { type Database, freshDatabase, type Kind } from './databases.ts';

export interface Turnwise extends Subject {
  database: Database;
  apis: { domus: Domus; elva: Elva; soat: Soat; velents: Velents };
  listeners: { model: { port: number } };
}

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// TURNWISE_BENCH_BIN names another build to measure.
// biome-ignore lint/suspicious/noUndeclaredEnvVars: no turbo task runs a benchmark
const TURNWISE = process.env.TURNWISE_BENCH_BIN ?? beside('../../bin/turnwise.js');
const PRISM = createRequire(import.meta.url).resolve('@stoplight/prism-cli/dist/index.js');

const folder = mkdtempSync(join(tmpdir(), 'turnwise-bench-'));
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
const freshFile = (name: string): string => join(mkdtempSync(join(folder, 'run-')), name);

export const startExpress = (): Promise<Subject> => launch(beside('./bare-express.js'));

/** Prism, silenced, on SOAT's spec. */
export function startPrism(): Promise<Subject> {
  const spec = freshFile('soat.json');
  writeFileSync(spec, JSON.stringify(readBundle('soat', 'reference')));
  return launch(PRISM, ['mock', spec, '--verboseLevel', 'silent']);
}

/** The built command with its defaults: all four APIs on a new SQLite file, with the log and all validation on. */
export const startPlainTurnwise = (): Promise<Subject> => launch(TURNWISE, ['serve', '--db', freshFile('bench.db')]);

/** The same, with credentials, and on either kind of database. */
export async function startTurnwise(settings: { kind?: Kind; synchronous?: 'normal' } = {}): Promise<Turnwise> {
  const { kind = 'SQLite', synchronous } = settings;
  const [database, config] = [await freshDatabase(kind), freshFile('config.json')];
  const flags = ['--db', database.name, '--keys-file', freshFile('bench.keys'), '--write-config', config];
  const subject = await launch(TURNWISE, ['serve', ...flags, ...(synchronous ? ['--synchronous', synchronous] : [])]);
  while (!existsSync(config)) await delay(10);
  const stop = () => subject.stop().then(database.drop);
  return { ...subject, ...JSON.parse(readFileSync(config, 'utf8')), database, stop };
}
