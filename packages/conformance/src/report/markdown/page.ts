import { labelLegend } from '../describe-finding.ts';
import { byline, describeVerdict, hasResults } from '../describe-run.ts';
import { allGaps, describeGap } from '../gaps.ts';
import { type Note, noteSections } from '../notes.ts';
import { versionSections } from '../other-version.ts';
import type { Finding, Report } from '../report.ts';
import { tallyRules } from '../rule-states.ts';
import { FIXED_REMEDY, sortFindings } from '../wording.ts';
import { findingLine, findingSection } from './finding.ts';
import { code, folded, text } from './syntax.ts';

/** GitHub drops a step's summary of more than 1 MiB, so findings past this many bytes get one line each. */
const ROOM_FOR_FINDINGS = 600_000;
/** A longer list of ids is folded. */
const IDS_SHOWN = 20;

/** The report as GitHub's Markdown, for a job's summary, a pull request or a ticket. */
export function markdownPage(report: Report): string {
  const { word, why } = describeVerdict(report);
  const { errors, warnings, accepted } = sortFindings(report.findings);
  let room = ROOM_FOR_FINDINGS;
  const inFull = (finding: Finding, index: number): string => {
    const section = findingSection(finding, index + 1);
    room -= Buffer.byteLength(section);
    return room > 0 ? section : findingLine(finding);
  };
  const gaps = allGaps(report).map((gap) => ({ text: describeGap(gap), ids: gap.rules }));
  const fixed = (report.fixed ?? []).map((id) => `- ${code(id)}: ${text(FIXED_REMEDY)}`);

  const blocks = [
    '# Turnwise conformance report',
    `**${word}:** ${text(why)}`,
    text(byline(report)),
    ...versionSections(report).map(({ title, notes }) => section(title, notes.map(noteItem))),
    hasResults(report) && coverage(report),
    labelLegend([...errors, ...warnings]),
    section('Not checked', gaps.map(noteItem)),
    section('Errors', errors.map(inFull), '\n\n'),
    section('Fixed, but still in the baseline', fixed),
    section(report.strict ? 'Warnings, which fail this strict run' : 'Warnings', warnings.map(inFull), '\n\n'),
    section('Accepted by the baseline', accepted.map(findingLine)),
    ...noteSections(report).map(({ title, notes }) => section(title, notes.map(noteItem))),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

function section(title: string, parts: string[], separator = '\n'): string | false {
  return parts.length > 0 && `## ${title}\n\n${parts.join(separator)}`;
}

function noteItem({ text: sentence, ids = [] }: Note): string {
  const list = ids.map(code).join(', ');
  if (ids.length > IDS_SHOWN)
    return `- ${text(sentence)}\n${folded(`${ids.length} in all`, list).replace(/^(?=.)/gm, '  ')}`;
  return `- ${text(sentence)}${list && `\n  - ${list}`}`;
}

function coverage({ apis }: Report): string {
  const rows = Object.entries(apis).map(([name, { url, rules, operations, responses, transitions }]) => [
    text(name),
    // A bar ends a table's cell even inside a code span.
    code(url.replaceAll('|', '%7C')),
    tallyRules(rules.list),
    ...[operations, responses, transitions].map(({ covered, total }) => `${covered}/${total}`),
  ]);
  const head = ['API', 'URL', 'Rules', 'Operations', 'Responses', 'Transitions'];
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
