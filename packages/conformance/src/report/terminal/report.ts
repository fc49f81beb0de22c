import type { ApiReport, Finding, Leftover, Report } from '../report.ts';
import { count, describeRun, describeVerdict, FIXED_REMEDY, groupBy, printable, sortFindings } from '../wording.ts';
import { formatFinding } from './finding.ts';
import { type Style, table } from './style.ts';

const IDS_SHOWN = 5;

export interface Pointers {
  replayLine?(finding: Finding): string;
  /** Lines about the files that were written. */
  files?: string[];
}

/** The whole report for a terminal. The verdict comes last, where the eye is when the run ends. */
export function formatReport(report: Report, style: Style, { replayLine, files = [] }: Pointers = {}): string {
  const { bold, dim, green, red, yellow } = style.colors;
  const { errors, warnings, accepted } = sortFindings(report.findings);
  const apis = Object.entries(report.apis);
  const section = (title: string, lines: string[]) =>
    lines.length > 0 && [bold(title), ...lines.map((line) => `  ${printable(line)}`)].join('\n');
  const tallies = (key: 'inconclusive' | 'omitted') =>
    apis.flatMap(([name, api]) => Object.entries(api[key]).map(([why, times]) => `${name}: ${times} × ${why}`));
  const { word, why } = describeVerdict(report);
  const paint = { passed: green, failed: red, incomplete: yellow }[report.verdict];

  const blocks = [
    ...[...errors, ...warnings].map((finding) => formatFinding(finding, style, replayLine?.(finding))),
    ...(report.fixed ?? []).map((id) => `${red(bold(`✗ ${printable(id)}`))}   ${FIXED_REMEDY}`),
    section('Accepted by the baseline', table(accepted.map(({ id, accepted = '' }) => [id, accepted]))),
    section('Skipped rules', skipped(Object.values(report.apis))),
    section('Left out', tallies('omitted')),
    section('Inconclusive steps', tallies('inconclusive')),
    section(
      'Left on the target',
      // The embedded server is gone by now, with all that it held.
      report.embedded
        ? []
        : apis.flatMap(([name, { leftovers }]) => leftoverLines(leftovers).map((line) => `${name}: ${line}`)),
    ),
    section('Coverage', coverage(apis)),
    [...files, describeRun(report)].map((line) => dim(line)).join('\n'),
    [
      ...apis.flatMap(([name, { incomplete }]) => (incomplete ? [yellow(`${name}: ${printable(incomplete)}`)] : [])),
      `${paint(bold(`${word}:`))} ${why}`,
    ].join('\n'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

export function leftoverLines(leftovers: Leftover[]): string[] {
  return groupBy(leftovers, ({ kind, reason }) => `${kind} ${reason}`).flatMap(([, group]) => {
    const { kind, reason } = group[0] as Leftover;
    const ids = group.slice(0, IDS_SHOWN).map(({ id }) => id);
    const more = group.length > IDS_SHOWN ? ` and ${group.length - IDS_SHOWN} more` : '';
    return [printable(`${count(group.length, kind)} (${ids.join(', ')}${more}). ${reason}`)];
  });
}

function skipped(apis: ApiReport[]): string[] {
  const rules = apis.flatMap((api) => api.rules.list.filter(({ status }) => status === 'skipped'));
  return groupBy(rules, ({ reason = '' }) => reason).flatMap(([reason, group]) => [
    reason,
    ...group.map(({ id }) => `  ${id}`),
  ]);
}

function coverage(apis: [string, ApiReport][]): string[] {
  const ratio = ({ covered, total }: { covered: number; total: number }) => `${covered}/${total}`;
  const rows = apis.map(([name, { operations, responses, transitions, rules }]) => [
    name,
    `${ratio(operations)} operations`,
    `${ratio(responses)} responses`,
    `${ratio(transitions)} transitions`,
    `rules: ${(['passed', 'failed', 'warned', 'skipped'] as const)
      .filter((status) => status === 'passed' || rules[status] > 0)
      .map((status) => `${rules[status]} ${status}`)
      .join(', ')}`,
  ]);
  const unreachable = apis.flatMap(([name, api]) =>
    api.operations.list.flatMap(({ id, responses }) =>
      responses.flatMap(({ status, unreachable }) =>
        unreachable ? [`${name}: ${id} cannot answer ${status}. ${unreachable}`] : [],
      ),
    ),
  );
  return [...table(rows), ...unreachable];
}
