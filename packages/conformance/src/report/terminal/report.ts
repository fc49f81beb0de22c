import { labelLegend } from '../describe-finding.ts';
import { describeRun, describeVerdict } from '../describe-run.ts';
import { allGaps, describeGap } from '../gaps.ts';
import { type Note, type NoteSection, noteSections, unreachableLines } from '../notes.ts';
import { versionSections } from '../other-version.ts';
import type { Finding, Report } from '../report.ts';
import { tallyRules } from '../rule-states.ts';
import { count, FIXED_REMEDY, inert, printable, sortFindings } from '../wording.ts';
import { formatFinding, titleLine } from './finding.ts';
import { formatSection } from './notes.ts';
import { type Style, table } from './style.ts';

const FINDINGS_SHOWN = 20;
const LINES_SHOWN = 10;

export interface Pointers {
  /** The commands that repeat a finding from the files that were written. */
  commands?(finding: Finding): string[];
  /** Lines about the files that were written. */
  files?: string[];
  /** The file that has all of it. With one, long lists are cut short. */
  inFull?: string;
}

/** The whole report for a terminal. The gaps and the verdict come last, where the eye is when the run ends. */
export function formatReport(report: Report, style: Style, { commands, files = [], inFull }: Pointers = {}): string {
  const { bold, dim, green, red, yellow } = style.colors;
  const { errors, warnings, accepted } = sortFindings(report.findings);
  const sections = [
    sectionOf('Accepted by the baseline', table(accepted.map(({ id, accepted = '' }) => [id, accepted]))),
    ...noteSections(report),
    sectionOf('Coverage', coverage(report)),
  ];
  const gaps = allGaps(report).map((gap) => yellow(`  ${printable(describeGap(gap))}`));
  const all = [...errors, ...warnings];
  const told = inFull && all.length > 1.5 * FINDINGS_SHOWN ? all.slice(0, FINDINGS_SHOWN) : all;
  const rest = all.slice(told.length);
  const legend = labelLegend(told);
  const { word, why } = describeVerdict(report);
  const paint = { passed: green, failed: red, incomplete: yellow }[report.verdict];

  const blocks = [
    ...versionSections(report).map((section) => formatSection(section, style)),
    ...told.map((finding) => formatFinding(finding, style, commands?.(finding))),
    ...(rest.length > 0
      ? [
          [
            bold(`${count(rest.length, 'more finding')}, whose steps are in ${printable(inFull ?? '')}`),
            ...rest.map((finding) => titleLine(finding, style)),
          ].join('\n'),
        ]
      : []),
    ...(legend ? [dim(legend)] : []),
    ...(report.fixed ?? []).map((id) => `${red(bold(`✗ ${printable(id)}`))}   ${FIXED_REMEDY}`),
    ...sections
      .filter(({ notes }) => notes.length > 0)
      .map((section) => formatSection(inFull ? abridged(section, inFull) : section, style)),
    [...files, describeRun(report)].map((line) => dim(printable(line))).join('\n'),
    [...(gaps.length > 0 ? [bold('Not checked'), ...gaps] : []), `${paint(bold(`${word}:`))} ${why}`].join('\n'),
  ];
  return inert(`${blocks.join('\n\n')}\n`);
}

/** A list is cut only if that saves more than a few lines. */
function abridged({ title, notes }: NoteSection, file: string): NoteSection {
  const cut = <T>(items: T[], more: (text: string) => T): T[] =>
    items.length > 2 * LINES_SHOWN
      ? [...items.slice(0, LINES_SHOWN), more(`… and ${items.length - LINES_SHOWN} more, in ${file}`)]
      : items;
  const kept = cut<Note>(notes, (text) => ({ text }));
  return { title, notes: kept.map(({ text, ids = [] }) => ({ text, ids: cut(ids, (line) => line) })) };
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
    transitions.total > 0 ? `${ratio(transitions)} transitions` : '',
    `rules: ${tallyRules(rules.list)}`,
  ]);
  return [...table(rows), ...apis.flatMap(([name, api]) => unreachableLines(api).map((line) => `${name}: ${line}`))];
}
