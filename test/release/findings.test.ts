import { describeRun, isQuick, runs } from './findings.ts';

// test/slow/release.test.ts has the others.
for (const run of runs.filter(isQuick)) describeRun(run);
