import { writeFileSync } from 'node:fs';
import { type ApiName, check } from '@turnwise/conformance';
import { describe, expect, onTestFinished, test } from 'vitest';
import { errorsOf } from '../../bench/faults/measure.ts';
import { builtCommand } from '../suite/built-command.ts';
import { deployFaults, fixture, readFixture } from './fixtures.ts';

interface Run {
  api: ApiName;
  name: 'faults' | 'crashes';
  faults: string[];
}

/** The runs from which the release made its baselines and reports. */
export const runs: Run[] = readFixture('runs.json');

/** The runs that CI has the time for. */
export const isQuick = ({ api, name }: Run): boolean => name === 'faults' && ['elva', 'soat'].includes(api);

async function configOf(api: ApiName, faults: string[]) {
  const { config, close } = await deployFaults(api, faults);
  onTestFinished(close);
  return config;
}

/** Replays a report of the release's with the built command, and gives the exit code and the counts. */
export async function replay({ api, name }: Run, faults: string[]) {
  const command = builtCommand();
  writeFileSync(command.at('config.json'), JSON.stringify(await configOf(api, faults)));
  const report = fixture(`${api}/${name}.report.json`);
  const { code, stdout, stderr } = await command.run('replay', report, '--config', 'config.json');
  return { code, counts: stdout.match(/\d+ reproduced, \d+ gone, \d+ inconclusive/)?.[0], output: stdout + stderr };
}

export const countOf = ({ api, name }: Run): number => readFixture(`${api}/${name}.report.json`).findings.length;

/** Declares the tests that hold a run's baseline and report to the faults that they were made from. */
export function describeRun(run: Run): void {
  const { api, name, faults } = run;
  describe(`${api} with the release's ${name}`, { timeout: 240_000 }, () => {
    test('the baseline accepts every error, and calls none fixed', async () => {
      const baseline = fixture(`${api}/${name}.baseline.yaml`);
      const report = await check({ config: await configOf(api, faults), seed: 1, baseline });
      const errors = errorsOf(report);
      expect(errors.filter(({ accepted, spread }) => accepted === undefined || spread).map(({ id }) => id)).toEqual([]);
      expect([report.verdict, report.fixed ?? []]).toEqual(['passed', []]);
      expect(errors).not.toEqual([]);
    });

    test('the report replays, and every finding shows again', async () => {
      const { code, counts, output } = await replay(run, faults);
      expect([code, counts], output).toEqual([1, `${countOf(run)} reproduced, 0 gone, 0 inconclusive`]);
    });
  });
}
