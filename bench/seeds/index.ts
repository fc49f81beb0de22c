// The search for false alarms: the built suite against the reference server, under many seeds.
import { parseArgs } from 'node:util';
import { check } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';

const { values } = parseArgs({
  options: { seeds: { type: 'string', default: '20' }, from: { type: 'string', default: '1' } },
});
const seeds = Array.from({ length: Number(values.seeds) }, (_, index) => Number(values.from) + index);

let clean = 0;
for (const seed of seeds) {
  const server = await startServer({ timeScale: 60, listeners: true, log: false });
  const report = await check({ config: server.config, seed }).finally(() => server.close());
  const apis = Object.values(report.apis);
  const sum = (count: (api: (typeof apis)[number]) => number): number => apis.reduce((all, api) => all + count(api), 0);
  const skipped = apis.flatMap(({ rules }) => rules.list.filter(({ status }) => status === 'skipped'));
  const problems = [...report.findings.map(({ id }) => id), ...skipped.map(({ id, reason }) => `${id} (${reason})`)];
  const covered = (part: 'operations' | 'responses' | 'transitions'): string =>
    `${sum((api) => api[part].covered)}/${sum((api) => api[part].total)} ${part}`;
  const figures = [
    ...(['operations', 'responses', 'transitions'] as const).map(covered),
    `${sum(({ rules }) => rules.passed)} rules passed`,
    `${apis.map(({ requests }) => requests).join('+')} requests`,
    `${(report.durationMs / 1000).toFixed(1)} s`,
  ];
  console.log(`seed ${seed}: ${[...figures, ...problems].join(', ')}`);
  if (report.verdict === 'passed' && problems.length === 0) clean++;
}
console.log(`${clean} of ${seeds.length} seeds gave no finding and skipped no rule.`);
process.exitCode = clean === seeds.length ? 0 : 1;
