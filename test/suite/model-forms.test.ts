import { check } from '@turnwise/conformance';
import { expect, onTestFinished, test } from 'vitest';
import { deploy } from '../../bench/faults/deploy.ts';
import type { Layer } from '../../bench/faults/fault.ts';

const path = '/v1beta/models/small:generateContent';

test.each([
  ['soat', 'soat/generate/sees-conversation'],
  ['elva', 'elva/prompt'],
] as const)("%s: a model call in an unknown form skips the prompt's rules, and is named", async (api, rule) => {
  const model: Layer = (request, next) => next({ ...request, path });
  const { config, close } = await deploy(api, [{ id: 'test', does: '', layers: () => ({ model }) }]);
  onTestFinished(close);

  const report = await check({ config, seed: 1, runs: 0, rules: [rule] });

  const unchecked = report.apis[api]!.rules.list.filter(({ id, status }) => id.startsWith(rule) && status !== 'passed');
  expect(report.findings).toEqual([]);
  expect(unchecked).not.toEqual([]);
  for (const one of unchecked) expect(one).toMatchObject({ status: 'skipped', reason: expect.stringContaining(path) });
});
