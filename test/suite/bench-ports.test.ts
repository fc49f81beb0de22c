import { expect, test } from 'vitest';
import { checkWith } from '../../bench/faults/measure.ts';
import { serve } from './against.ts';

/** Gives the webhook listener a port that is in use, in the first `times` deployments. */
async function portInUse(times) {
  const { port } = new URL(await serve(() => {}));
  return (config) => {
    if (times-- > 0) config.listeners.webhook.port = Number(port);
  };
}

test('a benchmark run whose listener port was taken starts again on a new deployment', async () => {
  const report = await checkWith('velents', [], 1, await portInUse(1));
  expect(report.requests).toBeGreaterThan(100);
  expect(report.findings).toEqual([]);
});

test('a port that is always taken ends the run', async () => {
  await expect(checkWith('velents', [], 1, await portInUse(Infinity))).rejects.toThrow(/the port is in use/);
});
