import { expect, test } from 'vitest';
import { countOf, describeRun, replay, runs } from '../release/findings.ts';

for (const run of runs.filter(({ name }) => name === 'crashes')) describeRun(run);

test.each(runs)("on a mended server, the release's $name of $api replay as gone", async (run) => {
  const { code, counts, output } = await replay(run, []);
  expect([code, counts], output).toEqual([0, `0 reproduced, ${countOf(run)} gone, 0 inconclusive`]);
});
