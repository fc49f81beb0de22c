import { labelLegend } from '../describe-finding.ts';
import { describeRun, describeVerdict } from '../describe-run.ts';
import { allGaps, describeGap } from '../gaps.ts';
import { type NoteSection, noteSections, unreachableLines } from '../notes.ts';
import type { Finding, Report } from '../report.ts';
import { tallyRules } from '../rule-states.ts';
import { FIXED_REMEDY, inert, printable, sortFindings } from '../wording.ts';
import { formatFinding } from './finding.ts';
import { formatSection } from './notes.ts';
import { type Style, table } from './style.ts';

export interface Pointers {
  /** The commands that repeat a finding from the files that were written. */
  commands?(finding: Finding): string[];
  /** Lines about the files that were written. */
  files?: string[];
}

/** The whole report for a terminal. The gaps and the verdict come last, where the eye is when the run ends. */
export function formatReport(report: Report, style: Style, { commands, files = [] }: Pointers = {}): string {
  const { bold, dim, green, red, yellow } = style.colors;
  const { errors, warnings, accepted } = sortFindings(report.findings);
  const sections = [
    sectionOf('Accepted by the baseline', table(accepted.map(({ id, accepted = '' }) => [id, accepted]))),
    ...noteSections(report),
    sectionOf('Coverage', coverage(report)),
  ];
  const gaps = allGaps(report).map((gap) => yellow(`  ${printable(describeGap(gap))}`));
  const legend = labelLegend([...errors, ...warnings]);
  const { word, why } = describeVerdict(report);
  const paint = { passed: green, failed: red, incomplete: yellow }[report.verdict];

  const blocks = [
    ...[...errors, ...warnings].map((finding) => formatFinding(finding, style, commands?.(finding))),
    ...(legend ? [dim(legend)] : []),
    ...(report.fixed ?? []).map((id) => `${red(bold(`✗ ${printable(id)}`))}   ${FIXED_REMEDY}`),
    ...sections.filter(({ notes }) => notes.length > 0).map((section) => formatSection(section, style)),
    [...files, describeRun(report)].map((line) => dim(printable(line))).join('\n'),
    [...(gaps.length > 0 ? [bold('Not checked'), ...gaps] : []), `${paint(bold(`${word}:`))} ${why}`].join('\n'),
  ];
  return inert(`${blocks.join('\n\n')}\n`);
}

function sectionOf(title: string, lines: string[]): NoteSection {
  return { title, notes: lines.map((text) => ({ text })) };
}

function coverage(report: Report): string[] {
  const apis = Object.entries(report.apis);
  const ratio = ({ covered, total }: { covered: number; total: number }) => `${covered}/${total}`;
  const rows = apis.map(([name, { operations, responses, transitions, rules }]) => [
    name,
    `${ratio(operations)} operations`,
    `${ratio(responses)} responses`,
    `${ratio(transitions)} transitions`,
    `rules: ${tallyRules(rules.list)}`,
  ]);
  return [...table(rows), ...apis.flatMap(([name, api]) => unreachableLines(api).map((line) => `${name}: ${line}`))];
}
