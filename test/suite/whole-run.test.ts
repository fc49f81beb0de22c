import { expect, test } from 'vitest';
import { builtCommand } from './built-command.ts';
import { expectWhole, readJson } from './whole-report.ts';

test('check with no target covers all four APIs, with no finding and no skipped rule', async () => {
  const { run, at } = builtCommand();
  const { code, stdout } = await run('check', '--seed', '11');
  expect(code, stdout).toBe(0);
  expectWhole(readJson(at('turnwise-report/report.json')));
}, 240_000);
