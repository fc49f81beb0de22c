import { median } from '../figures.ts';
import type { BareResult } from './bare/measure-bare.ts';
import type { Part } from './cases.ts';
import type { Shortfall } from './judge.ts';
import type { Result } from './run-case.ts';

type Cell = (runs: Result[]) => string | number;

const has = ({ problems }: Result, kind: Shortfall): boolean => problems.some((problem) => problem.kind === kind);
const casesIn = (runs: Result[]): number => new Set(runs.map(({ api, name }) => `${api} ${name}`)).size;

/** How many cases are good on every seed. */
const share =
  (isGood: (run: Result) => boolean): Cell =>
  (runs) =>
    `${casesIn(runs) - casesIn(runs.filter((run) => !isGood(run)))} of ${casesIn(runs)}`;

const without = (kind: Shortfall): Cell => share((run) => !has(run, kind));

const range =
  (value: (run: Result) => number): Cell =>
  (runs) =>
    [...new Set([Math.min(...runs.map(value)), Math.max(...runs.map(value))])].join(' to ');

const among =
  (lossless: boolean, cell: Cell): Cell =>
  (runs) =>
    cell(runs.filter(({ surrounding }) => surrounding?.lossless === lossless));

const deployed =
  (kind: BareResult['deployed'], cell: Cell): Cell =>
  (runs) =>
    cell(runs.filter(({ bare }) => bare?.deployed === kind));

const foundAs = (...severities: BareResult['found'][]): Cell =>
  deployed(
    'fault',
    share(({ bare }) => severities.includes(bare?.found)),
  );

const passes = share(({ verdict }) => verdict === 'passed');
const oneErrorAtMost = share(({ errors }) => errors.length <= 1);
const errorCount = range(({ errors }) => errors.length);
const warningCount = range(({ warnings }) => warnings.length);
const mostRequests: Cell = (runs) => Math.max(...runs.map(({ requests }) => requests));

const columns: Record<Part, Record<string, Cell>> = {
  faults: {
    'Found under their rule': without('missed'),
    'With more than one error': (runs) => casesIn(runs.filter((run) => has(run, 'count'))),
    'With warnings': (runs) => casesIn(runs.filter(({ warnings }) => warnings.length > 0)),
    'Median steps': (runs) => median(runs.flatMap(({ steps }) => steps ?? [])),
    'Most requests': mostRequests,
  },
  variants: { 'No error': without('false-error'), Passed: passes },
  together: {
    'All found': without('missed'),
    Errors: errorCount,
    Warnings: warningCount,
    'All confirmed': without('unconfirmed'),
    'Leak first': without('order'),
    'Most requests': mostRequests,
  },
  crashes: { 'Each told by itself': without('missed'), Errors: errorCount, Warnings: warningCount },
  surroundings: {
    'No error': without('false-error'),
    'Lossless, and passed': among(true, passes),
    'Lossless, and no warning': among(
      true,
      share(({ warnings }) => warnings.length === 0),
    ),
    'Lossy, and passed all the same': among(false, passes),
    'Lag told once': (runs) => without('lag-untold')(runs.filter(({ surrounding }) => surrounding?.lags)),
    'Acted on a request': share(({ surrounding }) => (surrounding?.acted ?? 0) > 0),
  },
  mixed: {
    'No pass': without('false-pass'),
    'Lossless, and the fault found': among(true, without('missed')),
    'At most one error': oneErrorAtMost,
  },
  bare: {
    'Faults found': foundAs('error', 'warning'),
    'By an error': foundAs('error'),
    'By a warning alone': foundAs('warning'),
    'Clean, and passed': deployed('clean', passes),
    'Warnings when clean': deployed('clean', (runs) => (runs.length > 0 ? warningCount(runs) : 'not run')),
    'Variants with no error': deployed('variant', without('false-error')),
    'Variants with no new finding': deployed(
      'variant',
      share(({ bare }) => bare?.beyondClean === 0),
    ),
    'Most requests': mostRequests,
  },
};

/** A part's results as Markdown: a row for each API, and one for all. */
export function table(part: Part, runs: Result[]): string {
  const apis = [...new Set(runs.map(({ api }) => api))].sort();
  const row = (name: string, some: Result[]) => [name, ...Object.values(columns[part]).map((cell) => cell(some))];
  const heading = [part, ...Object.keys(columns[part])];
  const rows = apis.map((name) =>
    row(
      name,
      runs.filter(({ api }) => api === name),
    ),
  );
  return [heading, heading.map(() => '---'), ...rows, row('all', runs)]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

/** One run, as a line of the progress log. Warnings are in brackets. */
export function line(result: Result): string {
  const { part, api, name, seed, problems, verdict, errors, warnings, requests, seconds, surrounding } = result;
  const { bare } = result;
  const facts = [
    ...(bare?.deployed === 'fault' ? [bare.found ? `found (${bare.found})` : 'missed'] : []),
    ...problems.map(({ text }) => text),
    verdict,
    `${requests} requests in ${seconds.toFixed(0)} s`,
    ...(surrounding ? [`${surrounding.lossless ? 'lossless' : 'lossy'}, acted on ${surrounding.acted}`] : []),
  ];
  const findings = [...errors, ...warnings.map((id) => `(${id})`)].join(' ').replaceAll(`${api}/`, '');
  const mark = problems.length === 0 ? 'ok  ' : 'FAIL';
  return `${mark} ${part} ${api} ${name} seed ${seed}: ${facts.join('; ')}  ${findings} ${result.failure ?? ''}`.trimEnd();
}
