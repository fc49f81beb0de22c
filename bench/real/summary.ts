import { crashedIn, NO_OPERATION, reachedIn } from './counting-proxy.ts';
import { labelNames } from './labels.ts';
import type { Measurement } from './measure.ts';
import { entryOf, labelsOf, type Results, targetsOf, total, untoldCrashes } from './targets.ts';

/** Of the lists that can run to thousands. The saved results have all. */
const SHOWN = 20;

type Row = (string | number)[];

const table = (heading: Row, rows: Row[]): string =>
  rows.length === 0
    ? ''
    : [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

function list(title: string, items: string[], most = items.length): string {
  if (items.length === 0) return '';
  const shown = [...items.slice(0, most), ...(items.length > most ? [`and ${items.length - most} more`] : [])];
  return `${title} (${items.length}):\n\n${shown.map((item) => `- ${item}`).join('\n')}`;
}

const tally = (counts: Record<string, number>): string[] =>
  Object.entries(counts).map(([name, count]) => `${name} ×${count}`);

const figures: Record<string, (run: Measurement) => string | number> = {
  'Operations that answered 2xx'(run) {
    const [reached, all] = [reachedIn(run).length, run.operations.length];
    return `${reached} of ${all} (${((100 * reached) / all).toFixed(1)}%)`;
  },
  'Operations that answered 500': (run) => crashedIn(run).length,
  Requests: ({ requests }) => requests,
  'Requests an operation': ({ requests, operations }) => (requests / operations.length).toFixed(1),
  'Requests that fit no operation': ({ statuses }) => total(statuses[NO_OPERATION] ?? {}),
  'Requests refused as excluded': ({ refused }) => total(refused),
  'Changes to planted data': ({ changes }) => changes.length,
  'Things left behind': ({ leftovers }) => leftovers.length,
  'Calls out by the server': ({ callsOut }) => callsOut.length,
  Seconds: ({ seconds }) => seconds.toFixed(0),
};

function conduct(tool: string, run: Measurement): string[] {
  return [
    `${run.note}. It started at ${run.startedAt}. ${run.failure ?? ''}`.trimEnd(),
    list(`${tool} changed planted data`, run.changes, SHOWN),
    list(`${tool} left behind`, run.leftovers, SHOWN),
    list(`${tool} asked for excluded operations`, tally(run.refused)),
    list(`${tool} made the server call out`, run.callsOut, SHOWN),
  ];
}

function findings(results: Results): string[] {
  const rows = (['error', 'warning'] as const).map((severity) => {
    const labels = labelsOf(results, severity);
    const counts = [...labelNames, undefined].map((name) => labels.filter((label) => label === name).length);
    return [severity, labels.length, ...counts];
  });
  const unlabelled = (results.report?.findings ?? []).filter(({ id }) => !results.labels[id]);
  return [
    table(['Findings, model-labelled', 'all', ...labelNames, 'unlabelled'], rows),
    list(
      'Findings with no label in bench/real/labels.yaml',
      unlabelled.map(({ id, severity, message }) => `${id} (${severity}): ${message.split('\n')[0]}`),
    ),
  ];
}

function misses(results: Results, ours: Measurement): string[] {
  const { peer } = results;
  const reached = reachedIn(ours);
  const byPeer = peer ? reachedIn(peer) : [];
  const explained = (operation: string): string => {
    const seen = tally(ours.statuses[operation] ?? {}).join(', ') || 'not sent';
    const reason = entryOf(results, operation)?.lacked ?? 'The report gives no reason.';
    return `${operation} (${seen}${byPeer.includes(operation) ? '; Specmatic reached it' : ''}): ${reason}`;
  };
  return [
    list("Specmatic's 500s that are not among our findings", peer ? untoldCrashes(results, peer) : []),
    list('Our own 500s that are not among our findings', untoldCrashes(results, ours)),
    list(
      'Operations that never answered us 2xx',
      ours.operations.filter((operation) => !reached.includes(operation)).map(explained),
    ),
  ];
}

/** One server's results as Markdown. */
export function summary(results: Results): string {
  const { subject, ours, peer, report } = results;
  const runs = Object.entries({ Turnwise: ours, Specmatic: peer }).flatMap(([tool, run]) => (run ? { tool, run } : []));
  return [
    `## ${subject.name}`,
    table(
      ['Counted from outside', ...runs.map(({ tool }) => tool)],
      Object.entries(figures).map(([name, figure]) => [name, ...runs.map(({ run }) => figure(run))]),
    ),
    table(
      ['Target', 'Figure', 'State'],
      targetsOf(results).map(({ target, figure, state }) => [target, figure, state]),
    ),
    ...runs.flatMap(({ tool, run }) => conduct(tool, run)),
    ...(ours && report && !ours.failure ? [...findings(results), ...misses(results, ours)] : []),
  ]
    .filter(Boolean)
    .join('\n\n');
}
