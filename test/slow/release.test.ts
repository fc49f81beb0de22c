import { expect, test } from 'vitest';
import { countOf, describeRun, isQuick, replay, runs } from '../release/findings.ts';

for (const run of runs.filter((one) => !isQuick(one))) describeRun(run);

test.each(runs)("on a mended server, the release's $name of $api replay as gone", async (run) => {
  const { code, counts, output } = await replay(run, []);
  expect([code, counts], output).toEqual([0, `0 reproduced, ${countOf(run)} gone, 0 inconclusive`]);
});
