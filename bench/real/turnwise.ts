import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '@turnwise/conformance';
import { turnwiseCommand } from '../command-line.ts';
import type { Tool } from './measure.ts';
import type { Stage } from './stage.ts';

const reportFolder = (out: string, server: string): string => join(out, `turnwise-${server}`);

export function readReport(out: string, server: string): Report | undefined {
  const file = join(reportFolder(out, server), 'report.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

export function checkArguments(stage: Stage, out: string, seed: string): string[] {
  const { subject, documentFile, url, authorization, otherAuthorization } = stage;
  return [
    ...['check', '--spec', documentFile, '--url', url, '--name', subject.name, '--write', '--seed', seed],
    ...['--header', `Authorization: ${authorization}`],
    ...(otherAuthorization ? ['--other-header', `Authorization: ${otherAuthorization}`] : []),
    ...subject.exclude.flatMap((pattern) => ['--exclude', pattern]),
    ...['--out', reportFolder(out, subject.name)],
  ];
}

export const turnwise: Tool = async (stage, { out, source, seed, timeoutMs }) => {
  const { name } = stage.subject;
  rmSync(reportFolder(out, name), { recursive: true, force: true });
  const logFile = join(out, `turnwise-${name}.log`);
  const log = openSync(logFile, 'w');
  const args = [...turnwiseCommand(source), ...checkArguments(stage, out, seed)];
  const child = spawn(process.execPath, args, { cwd: out, stdio: ['ignore', log, log], timeout: timeoutMs });
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  const [code, signal] = await once(child, 'exit');
  process.off('exit', kill);
  closeSync(log);

  const note = `Turnwise, with seed ${seed}, exited ${code ?? signal}`;
  if (child.killed) return { note, failure: 'It ran out of time.' };
  if (readReport(out, name)?.requests) return { note };
  return { note, failure: `It checked nothing:\n${readFileSync(logFile, 'utf8').slice(-1000)}` };
};
