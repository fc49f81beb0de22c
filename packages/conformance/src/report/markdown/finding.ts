import { CURL_ADVICE, caveats, facts, HARM_NAMES, headline } from '../describe-finding.ts';
import type { Finding } from '../report.ts';
import { evidenceBlocks, others } from '../terminal/finding.ts';
import { plain } from '../terminal/style.ts';
import { block, code, folded, text } from './syntax.ts';

/** Longer commands, as for a very large body, are left to the other formats. */
const MAX_COMMANDS = 20_000;

export function findingSection(finding: Finding, number: number): string {
  const { id, promise, harm, severity, also, curl = [] } = finding;
  const evidence = evidenceBlocks(finding, plain).map((lines) => lines.join('\n'));
  const commands =
    curl.join('').length > MAX_COMMANDS
      ? 'The commands are too long for this page. They are in report.html and report.json.'
      : `${text(CURL_ADVICE)}\n\n${block(curl, 'sh')}`;
  const list = [
    `Finding: ${code(id)}${harm && severity === 'error' ? `, ${HARM_NAMES[harm]}` : ''}`,
    ...facts(finding).map(([label, value]) => `${label}: ${text(value)}`),
    ...[...caveats(finding), ...others(also)].map(text),
  ];
  return [
    `### ${number}. ${text(headline(finding))}`,
    `**Promise:** ${text(promise)}`,
    evidence.length > 0 && block([evidence.join('\n\n')]),
    list.map((line) => `- ${line}`).join('\n'),
    curl.length > 0 && folded('Repeat it with curl', commands),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** A finding in one line of a list. */
export function findingLine(finding: Finding): string {
  const reason = finding.accepted ? ` Accepted: ${text(finding.accepted)}` : '';
  return `- ${code(finding.id)}: ${text(headline(finding))}${reason}`;
}
