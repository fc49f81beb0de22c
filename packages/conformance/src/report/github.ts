import { appendFile } from 'node:fs/promises';
import { facts, headline } from './describe-finding.ts';
import { allGaps, describeGap } from './gaps.ts';
import { markdownPage } from './markdown/page.ts';
import { versionSections } from './other-version.ts';
import type { Finding, Report } from './report.ts';
import { FIXED_REMEDY, inert, printable, sortFindings } from './wording.ts';

/** On GitHub Actions, prints the annotations and adds the report to the step's summary. Elsewhere it does nothing. */
export async function tellGitHub(report: Report, env = process.env): Promise<void> {
  const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY: summary } = env;
  if (GITHUB_ACTIONS === 'true') process.stdout.write(annotations(report).join(''));
  if (!summary) return;
  // The verdict is about the server, so a summary that cannot be written does not change the exit code.
  await appendFile(summary, `\n${markdownPage(report)}`).catch((error: NodeJS.ErrnoException) => {
    process.stderr.write(`The report was not added to GITHUB_STEP_SUMMARY (${summary}): ${error.code}.\n`);
  });
}

/** Workflow commands, one a line. GitHub shows only a step's first ten errors, so the gaps go before the findings. */
export function annotations(report: Report): string[] {
  const { errors, warnings } = sortFindings(report.findings);
  const ofFinding = (finding: Finding): string =>
    annotation(report.strict ? 'error' : finding.severity, finding.id, [
      headline(finding),
      `Promise: ${finding.promise}`,
      ...facts(finding).map(([label, value]) => `${label}: ${value}`),
    ]);
  const level = report.verdict === 'passed' ? 'warning' : 'error';
  return [
    ...versionSections(report).map(({ title, notes }) =>
      annotation(
        level,
        title,
        notes.flatMap(({ text, ids = [] }) => [text, ...ids]),
      ),
    ),
    ...allGaps(report).map((gap) => annotation('error', 'Not checked', [describeGap(gap)])),
    ...errors.map(ofFinding),
    ...(report.fixed ?? []).map((id) => annotation('error', id, [FIXED_REMEDY])),
    ...warnings.map(ofFinding),
  ];
}

function annotation(level: 'error' | 'warning', title: string, lines: string[]): string {
  const encode = (text: string, signs: RegExp): string => inert(text).replace(signs, encodeURIComponent);
  const message = lines.map(printable).join('\n');
  return `::${level} title=${encode(printable(title), /[%:,]/g)}::${encode(message, /[%\n]/g)}\n`;
}
