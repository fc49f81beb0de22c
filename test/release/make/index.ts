// Makes the fixtures with a built clone of the release. README.md says when.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fixture } from '../fixtures.ts';
import { namesIn } from '../names.ts';
import { makeFindings } from './findings.ts';
import { makeStores } from './stores.ts';

const [clone] = process.argv.slice(2);
const { TURNWISE_TEST_POSTGRES: postgres } = process.env;
if (!clone || !postgres) throw new Error("Run this through scripts/with-postgres.sh, and name the release's clone.");
if (existsSync(fixture('names.txt'))) throw new Error("A release's fixtures are made once, and never replaced.");

const scratch = mkdtempSync(join(tmpdir(), 'turnwise-release-'));
const { startServer } = await import(resolve(clone, 'packages/server/dist/index.js'));
await makeStores(startServer, scratch, postgres);
await makeFindings(resolve(clone, 'bin/turnwise.js'), scratch);
writeFileSync(fixture('names.txt'), `${namesIn(resolve(clone, 'test/packaging/listings')).join('\n')}\n`);
rmSync(scratch, { recursive: true });
