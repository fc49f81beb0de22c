import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { startFaultySoat } from './faulty-soat.ts';
import { turnwise } from './turnwise.ts';

const soat = await startFaultySoat();
const folder = mkdtempSync(join(tmpdir(), 'turnwise-command-'));
const at = (...path: string[]) => join(folder, ...path);
writeFileSync(at('config.json'), JSON.stringify(soat.config));

const RULE = 'soat/tags/patch-merges';
const REPORTS = ['junit.xml', 'report.html', 'report.json', 'report.md'];
const CONFIG = ['--config', at('config.json')];
const TAGS = ['--rule', RULE, '--seed', '1', '--runs', '0'];

beforeEach(() => {
  for (const name of ['GITHUB_ACTIONS', 'GITHUB_STEP_SUMMARY']) vi.stubEnv(name, undefined);
});
afterEach(() => {
  Object.assign(soat.state, { faulty: true, onRequest() {} });
  vi.unstubAllEnvs();
});
afterAll(async () => {
  await soat.close();
  rmSync(folder, { recursive: true });
});

test.each(['', 'check', 'replay', 'clean', 'diff', 'rules', 'init', 'drift', 'serve'])(
  '"turnwise %s --help" has an example',
  async (name) => {
    const { stdout, code } = await turnwise(...(name ? [name] : []), '--help');
    expect(stdout).toMatch(new RegExp(`Examples?:\\n(.*\\n)*  turnwise ${name}`));
    expect(code).toBe(0);
  },
);

test.each([
  ['chek', 'Did you mean check?'],
  ['check --api sot', 'Did you mean "soat"?'],
  ['check --tokn=sk_secret', "unknown option '--tokn'"],
  ['check --seed 1.5', 'Give a whole number'],
  ['check --url http://127.0.0.1:1', '--url needs exactly one --api'],
  ['check --api soat --url http://127.0.0.1:1', 'export TURNWISE_SOAT_1_TOKEN='],
  ['check --api soat --url http://127.0.0.1:1 --token t --header sk_secret', 'Write --header as "name:value"'],
  ['check --token sk_secret', '--token and --tenant go with --url'],
  ['check --config none.yaml', 'there is no such file'],
  ['check --write-baseline', '--write-baseline FILE'],
  ['check --api soat --operation createChta', 'Did you mean "createChat"?'],
  ['diff none.json none.json', 'there is no such file'],
  ['replay none.json', 'there is no such file'],
  ['serve --prot 1', 'Did you mean --port?'],
])('"turnwise %s" exits 2 with the remedy', async (line, remedy) => {
  const { stdout, stderr, code } = await turnwise(...line.replace(/^check/, '$& --no-out').split(' '));
  expect(stderr).toContain(remedy);
  expect(stderr).not.toMatch(/sk_secret|^\s+at /m);
  expect([stdout, code]).toEqual(['', 2]);
});

test('rules lists each promise', async () => {
  expect((await turnwise('rules', '--api', 'soat')).stdout).toContain(`${RULE}\n  PATCH`);
});

test('init writes a config that checks, and never overwrites it', async () => {
  const init = ['init', '--api', 'soat', '--url', soat.directUrl, '--config', at('new.yaml')];
  expect((await turnwise(...init)).stdout).toContain('export TURNWISE_SOAT_1_TOKEN=');
  expect(await turnwise(...init)).toMatchObject({ code: 2, stderr: expect.stringContaining('left as it is') });
  vi.stubEnv('TURNWISE_SOAT_1_TOKEN', `${soat.token}\n`);
  expect(await turnwise('check', '--config', at('new.yaml'), ...TAGS, '--no-out')).toMatchObject({ code: 0 });
});

test('with no target, checks the reference server and replays against it', async () => {
  expect(await turnwise('check', '--api', 'soat', ...TAGS, '--out', at('own'))).toMatchObject({ code: 0 });
  await turnwise('check', ...CONFIG, ...TAGS, '--out', at('other'));
  const [own, { findings }] = ['own', 'other'].map((name) => JSON.parse(readFileSync(at(name, 'report.json'), 'utf8')));
  writeFileSync(at('own/report.json'), JSON.stringify({ ...own, findings }));
  expect(await turnwise('replay', at('own'))).toMatchObject({ code: 0, stdout: expect.stringContaining('no longer') });
});

describe('against a deployment with a fault', () => {
  test('prints a replay line that works until the fault is fixed', async () => {
    const { stdout, code } = await turnwise('check', ...CONFIG, ...TAGS, '--out', at('out'));
    expect(code).toBe(1);
    const replay = /^ {2}turnwise (replay .*)$/m.exec(stdout)![1]!.split(' ');
    expect(await turnwise(...replay)).toMatchObject({ code: 1, stdout: expect.stringContaining(`✗ ${RULE}`) });
    soat.state.faulty = false;
    expect((await turnwise(...replay)).code).toBe(0);
    expect((await turnwise('replay', at('out'))).stderr).toContain('Add --config FILE');
    expect((await turnwise('replay', at('out'), 'soat/tags/patch-merge')).stderr).toContain('Did you mean');
  });

  test('writes reports with no secret, whose curl lines show the fault', async () => {
    const flags = ['--api', 'soat', '--url', soat.url, '--token', soat.token, '--header', 'X-Team: team-secret'];
    const { stdout, stderr } = await turnwise('check', ...flags, ...TAGS, '--out', at('curl'));
    expect(readdirSync(at('curl'))).toEqual(expect.arrayContaining(REPORTS));
    const texts = [stdout, stderr, ...readdirSync(at('curl')).map((name) => readFileSync(at('curl', name), 'utf8'))];
    expect(texts.join()).not.toMatch(new RegExp(`${soat.token}|team-secret`));

    const [{ curl, steps }] = JSON.parse(readFileSync(at('curl/report.json'), 'utf8')).findings;
    const env = { PATH: process.env.PATH, TURNWISE_SOAT_1_TOKEN: soat.token, TURNWISE_SOAT_HEADER_X_TEAM: 'a' };
    const pasted = await promisify(execFile)('bash', ['--norc', '-c', curl.join('\n')], { env });
    expect(pasted.stderr).toBe(steps.map(({ response }: any) => ` ${response.status}\n`).join(''));
    expect(pasted.stdout).not.toContain(steps[0].made[0].id);
  });

  test('a baseline accepts the fault, and fails once it is fixed', async () => {
    const check = (...flags: string[]) => turnwise('check', ...CONFIG, ...TAGS, '--no-out', ...flags);
    expect((await check('--write-baseline', at('known.yaml'))).code).toBe(0);
    expect((await check('--baseline', at('known.yaml'))).code).toBe(0);
    soat.state.faulty = false;
    expect(await check('--baseline', at('known.yaml'))).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Remove it from the baseline'),
    });
  });

  test('diff says that the fault is new, and then that it is fixed', async () => {
    await turnwise('check', ...CONFIG, ...TAGS, '--out', at('bad'));
    soat.state.faulty = false;
    await turnwise('check', ...CONFIG, ...TAGS, '--out', at('good'));
    const worse = await turnwise('diff', at('good'), at('bad/report.json'));
    expect(worse).toMatchObject({ code: 1, stdout: expect.stringContaining(`New\n  ✗ ${RULE}`) });
    const better = await turnwise('diff', at('bad'), at('good'), '--json');
    expect([better.code, JSON.parse(better.stdout).fixed]).toMatchObject([0, [{ id: RULE }]]);
  });

  test("on GitHub, annotates the fault and adds to the step's summary", async () => {
    writeFileSync(at('summary.md'), 'Earlier.\n');
    vi.stubEnv('GITHUB_ACTIONS', 'true').stubEnv('GITHUB_STEP_SUMMARY', at('summary.md'));
    const { stdout } = await turnwise('check', ...CONFIG, ...TAGS, '--out', at('github'));
    expect(stdout).toMatch(new RegExp(`^::error title=${RULE}::`, 'm'));
    expect(readFileSync(at('summary.md'), 'utf8')).toBe(`Earlier.\n\n${readFileSync(at('github/report.md'), 'utf8')}`);
  });

  test('leaves no older report, from its first request on or if it cannot start', async () => {
    const texts = () => REPORTS.map((name) => readFileSync(at('stale', name), 'utf8'));
    const check = (...flags: string[]) => turnwise('check', ...flags, ...TAGS, '--out', at('stale'));
    await check(...CONFIG);
    let ifKilled: string[] | undefined;
    soat.state.onRequest = () => {
      ifKilled ??= texts();
    };
    await check(...CONFIG);
    expect(ifKilled).toEqual(REPORTS.map(() => expect.stringContaining('The run has not ended')));
    await check('--config', 'none.yaml');
    expect(texts()).toEqual(REPORTS.map(() => expect.stringContaining('there is no such file')));
    expect((await turnwise('replay', at('stale'))).code).toBe(2);
  });

  test('sends nothing if the reports cannot be written, and only reads under --read-only', async () => {
    const methods = new Set();
    soat.state.onRequest = (method) => methods.add(method);
    expect((await turnwise('check', ...CONFIG, '--out', at('config.json/below'))).stderr).toContain('Use --out DIR');
    expect([...methods]).toEqual([]);
    await turnwise('check', ...CONFIG, '--no-out', '--read-only');
    expect([...methods]).toEqual(['GET']);
  });
});

test('Ctrl-C cleans up, reports what there is, and writes no baseline', async () => {
  const list = async () => {
    const headers = { authorization: `Bearer ${soat.token}` };
    return (await (await fetch(`${soat.directUrl}/api/v1/conversations`, { headers })).json()).total;
  };
  const before = await list();
  const main = fileURLToPath(new URL('../src/main.ts', import.meta.url));
  const flags = [...CONFIG, '--rate', '50', '--out', at('cut'), '--write-baseline', at('cut.json')];
  const running = promisify(execFile)('node', [
    '--import=tsx',
    '--conditions=turnwise-source',
    main,
    'check',
    ...flags,
  ]);
  let made = 0;
  soat.state.faulty = false;
  soat.state.onRequest = (method, path) => {
    if (method === 'POST' && path.endsWith('/conversations') && ++made === 3) running.child.kill('SIGINT');
  };
  const { code, stdout } = await running.catch((error) => error);
  expect([code, await list(), existsSync(at('cut.json'))]).toEqual([2, before, false]);
  expect(stdout).toMatch(/interrupted.*\nIncomplete:/);
  expect(existsSync(at('cut/report.json'))).toBe(true);
});
