import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Loose } from '../fault.ts';

export const VERSION = '2.55.1';

const run = promisify(execFile);
// It is 85 MB and needs Java, so it is no dependency of the project.
const home = join(tmpdir(), `turnwise-specmatic-${VERSION}`);
const jar = join(home, 'node_modules/specmatic/specmatic.jar');
const classArchive = join(home, 'classes.jsa');

export interface Failure {
  /** Such as `GET /api/v1/chats/{chat_id}`. */
  route: string;
  /** What failed, without the values that change from run to run. */
  signature: string;
}

export async function installSpecmatic(): Promise<void> {
  if (existsSync(jar)) return;
  await mkdir(home, { recursive: true });
  await run('npm', ['install', '--prefix', home, '--ignore-scripts', `specmatic@${VERSION}`]);
}

export interface Limits {
  /** How many combinations of optional fields it tries for an operation. */
  combinations: number;
  /** When it is stopped, which is an error. */
  timeoutMs?: number;
}

/** Runs Specmatic's contract tests, with its generated negative ones. It writes no JUnit if it can run no test. */
export async function testWithSpecmatic(
  url: string,
  contract: Loose,
  credentials: Record<string, string>,
  { combinations, timeoutMs }: Limits,
): Promise<{ output: string; junit?: string }> {
  const cwd = await mkdtemp(join(tmpdir(), 'turnwise-peer-'));
  try {
    await writeFile(join(cwd, 'api.json'), JSON.stringify(contract));
    // Java resolves names from this file alone, so the tool can reach nothing but loopback.
    await writeFile(join(cwd, 'hosts'), `127.0.0.1 localhost ${hostname()}\n`);
    const archive = `-XX:${existsSync(classArchive) ? 'SharedArchiveFile' : 'ArchiveClassesAtExit'}=${classArchive}`;
    const java = ['-Djdk.net.hosts.file=hosts', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', archive, '-jar', jar];
    const test = ['test', 'api.json', '--lenient', '--timeout=60', `--testBaseURL=${url}`, '--junitReportDir=.'];
    const generative = { SPECMATIC_GENERATIVE_TESTS: 'true', MAX_TEST_REQUEST_COMBINATIONS: String(combinations) };
    const env = { PATH: process.env.PATH, ...generative, ...credentials };
    const options = { cwd, env, maxBuffer: 2 ** 28, timeout: timeoutMs, killSignal: 'SIGKILL' as const };
    const { stdout, stderr } = await run('java', [...java, ...test], options).catch((error) => {
      if (error.code !== 1) throw error;
      return error;
    });
    const junit = await readFile(join(cwd, 'TEST-junit-jupiter.xml'), 'utf8').catch(() => undefined);
    return { output: stdout + stderr, junit };
  } finally {
    await rm(cwd, { recursive: true });
  }
}

/** What fails in Specmatic's tests. */
export async function runSpecmatic(
  url: string,
  contract: Loose,
  credentials: Record<string, string>,
): Promise<Failure[]> {
  const { output, junit } = await testWithSpecmatic(url, contract, credentials, { combinations: 2 });
  if (junit === undefined) throw new Error(`Specmatic ran no test:\n${output.slice(-2000)}`);
  return failuresIn(junit);
}

function failuresIn(junit: string): Failure[] {
  const cases = junit.split('<testcase ').filter((text) => /<(failure|error) /.test(text));
  return cases.flatMap((text) => {
    const [, sign, method, path = ''] = /([+-]ve) +Scenario: (\w+) (\S+)/.exec(text) ?? [];
    const route = `${method} ${path.replace(/\((\w+):[^)]*\)/g, '{$1}')}`;
    const places = [...text.matchAll(/>> (\S+)\s+(R\d+)?/g)].map(([, place = '', rule]) => `${place} ${rule}`);
    const status = /contained status (\d+)/.exec(text)?.[1];
    return (places.length > 0 ? places : ['other']).map((place) => ({
      route,
      signature: `${route} ${sign} ${place.replace(/\[\d+\]/g, '[]')} ${status}`,
    }));
  });
}
