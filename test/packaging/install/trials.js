import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkAnyApi } from './any-api-guide.js';
import { clone, SHORT_CHECK, startClone, tarball } from './clone.js';
import { followGuide } from './generate-guide.js';
import { addFirstRule } from './packs-guide.js';
import { checkTypes, runProgram } from './programs.js';
import { createProject, run, scratch } from './project.js';

const SERVER_PARTS = ['express', 'kysely', 'pg', 'better-sqlite3'];
const gitUrl = `git+${pathToFileURL(clone)}`;

export const trials = {
  async 'a fresh clone starts and tests with no other step, builds once and stays clean'() {
    assert.match(await startClone(), /^Passed/m);
    const builtAt = () => statSync(join(clone, 'packages/cli/dist/main.js')).mtimeMs;
    const first = builtAt();
    await run(clone, ['npm', 'test', '--', 'packages/files']);
    assert.equal(builtAt(), first, 'npm test built again');
    assert.equal(await run(clone, ['git', 'status', '--porcelain']), '');
    assert.match(await run(clone, ['npx', '--no', '--', 'turnwise', '--version']), /^\d+\.\d+\.\d+/);
  },

  async 'turnwise installs from its tarball, with no compiler'() {
    const project = await createProject('from-tarball', await tarball('turnwise'));
    await expectCheck(project);
    await addFirstRule(project);
    for (const name of ['sdk.cjs', 'mock.js', 'server.js']) await runProgram(project, name, 'turnwise/');
    const refusal = await project.run(['npx', '--no', '--', 'turnwise', 'serve', '--port', '0'], 2);
    assert.match(refusal, /better-sqlite3.*--db memory/s);
  },

  async 'the guide to generate works in an empty project'() {
    await followGuide(await tarball('turnwise'));
  },

  async '@turnwise/sdk installs alone'() {
    const project = await installAlone('sdk');
    assert.deepEqual(project.installed.sort(), [
      '@turnwise/sdk',
      'csv-parse',
      'eventsource-parser',
      'libphonenumber-js',
      'zod',
    ]);
    await runProgram(project, 'sdk.cjs');
  },

  async '@turnwise/mock installs alone'() {
    const project = await installAlone('mock');
    expectNoServer(project);
    await runProgram(project, 'mock.js');
  },

  async '@turnwise/server installs alone'() {
    await runProgram(await installAlone('server'), 'server.js');
  },

  async '@turnwise/conformance installs alone, and its command checks a built-in API and any other'() {
    const project = await installAlone('conformance');
    expectNoServer(project);
    const { startServer } = await import(pathToFileURL(join(clone, 'packages/server/dist/index.js')));
    const { config, close } = await startServer({ apis: ['soat'], log: false });
    const { url, tenants } = config.apis.soat;
    const command = ['turnwise-conformance', 'check', ...SHORT_CHECK, '--url', url, '--token', tenants[0].token];
    await project.expectOnEachNode(['npx', '--no', '--', ...command], /^Passed/m).finally(close);
    await checkAnyApi(project);
  },

  async 'publint and attw find nothing in any tarball'() {
    for (const name of ['turnwise', ...['sdk', 'mock', 'server', 'conformance'].map((name) => `@turnwise/${name}`)]) {
      const file = await tarball(name);
      const profile = name === '@turnwise/sdk' ? 'strict' : 'esm-only';
      assert.match(await run(clone, ['npx', '--no', '--', 'publint', '--strict', file]), /All good/);
      await run(clone, ['npx', '--no', '--', 'attw', '--profile', profile, file]);
    }
  },
};

export const slowTrials = {
  async 'turnwise installs from a git URL'() {
    await startClone();
    await expectCheck(await createProject('from-git', gitUrl));
  },

  async 'turnwise installs globally from a git URL'() {
    await startClone();
    const prefix = join(scratch, 'global');
    await run(scratch, ['npm', 'install', '--global', '--prefix', prefix, gitUrl]);
    assert.match(await run(prefix, [join(prefix, 'bin/turnwise'), 'check', ...SHORT_CHECK]), /^Passed/m);
  },
};

async function expectCheck(project) {
  await project.expectOnEachNode(['npx', '--no', '--', 'turnwise', 'check', ...SHORT_CHECK], /^Passed/m);
  assert.ok(existsSync(join(project.folder, 'turnwise-report/report.html')), 'There is no report.');
}

/** Installs one package into an empty project, and compiles every entry of its listing. */
async function installAlone(name) {
  const project = await createProject(name, await tarball(`@turnwise/${name}`));
  const listing = readFileSync(join(clone, `test/packaging/listings/${name}.txt`), 'utf8');
  const entries = listing.match(/(?<=^## ).*/gm).filter((entry) => !entry.endsWith('.json'));
  // The transport's types are those of `ai`, an optional peer. The chat app's type check covers that entry.
  await checkTypes(
    project,
    entries.filter((entry) => !entry.endsWith('/ai-sdk')),
  );
  return project;
}

function expectNoServer({ installed }) {
  assert.deepEqual(
    installed.filter((name) => SERVER_PARTS.includes(name)),
    [],
  );
}
