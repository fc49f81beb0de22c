import { suggest, UserError } from '@turnwise/files';
import { hasResults } from '../report/describe-run.ts';
import { idsOf, rulesOf } from '../report/finding-names.ts';
import { finishFinding } from '../report/finish.ts';
import { leftoverLines } from '../report/notes.ts';
import { readReport, reportFile } from '../report/read-report.ts';
import type { Finding } from '../report/report.ts';
import { quote } from '../report/shell.ts';
import { formatFinding } from '../report/terminal/finding.ts';
import { type Style, styleOf } from '../report/terminal/style.ts';
import { printable } from '../report/wording.ts';
import { type Replay, replayFinding } from '../run/replay.ts';
import { targetOf } from '../run/sessions.ts';
import { interruptible } from './interrupt.ts';
import { flagsFor, withTarget } from './target.ts';
import type { Host, TargetFlags } from './target-flags.ts';

export async function replayAction(
  path: string,
  id: string | undefined,
  flags: TargetFlags,
  host: Host,
): Promise<void> {
  const file = reportFile(path);
  const report = await readReport(file);
  if (!hasResults(report)) throw new UserError(`${file} is of a run that has no results. Run "turnwise check" again.`);
  const findings = choose(report.findings, id, file);
  const [first] = findings;
  if (!first) return void process.stdout.write(`${file} has no findings to replay.\n`);
  // Anyone may have written the report, so credentials never go to its URL unasked.
  if (!report.embedded && flags.config === undefined && flags.url === undefined) {
    const url = quote(report.apis[first.api]?.url ?? 'URL');
    throw new UserError(`A report holds no credentials. Add --config FILE, or --url ${url} with a token.`);
  }
  const apis = [...new Set(findings.map(({ api }) => api))];
  if (flags.url !== undefined && apis.length > 1) {
    throw new UserError(
      `--url stands for one API, and ${file} has several. Name a finding, or an API: ${apis.join(', ')}.`,
    );
  }

  const style = styleOf(process.stdout);
  const outcomes: Replay['outcome'][] = [];
  const { generic, changes } = report.apis[first.api] ?? {};
  const chosen = apis.length > 1 ? { api: apis } : flagsFor(first.api, { generic, spec: changes !== undefined }, flags);
  await withTarget({ ...flags, ...chosen }, host, ({ config, apis: loaded }) =>
    interruptible(async (signal) => {
      for (const finding of findings) {
        if (signal.aborted) break;
        const api = loaded.find(({ name }) => name === finding.api);
        if (!api) throw new UserError(`--include or --exclude leaves out all of ${printable(finding.api)}.`);
        const replay = await replayFinding(finding, config, api, { signal });
        outcomes.push(replay.outcome);
        const again = replay.finding && finishFinding(replay.finding, targetOf(config, api).url);
        process.stdout.write(`${formatReplay(finding, { ...replay, finding: again }, style)}\n\n`);
      }
    }),
  );
  const having = (wanted: Replay['outcome']) => outcomes.filter((outcome) => outcome === wanted).length;
  const undecided = findings.length - having('reproduced') - having('gone');
  process.stdout.write(`${having('reproduced')} reproduced, ${having('gone')} gone, ${undecided} inconclusive.\n`);
  process.exitCode = having('reproduced') > 0 ? 1 : undecided > 0 ? 2 : 0;
}

function choose(findings: Finding[], id: string | undefined, file: string): Finding[] {
  if (id === undefined) return findings;
  const exact = findings.filter((finding) => finding.id === id);
  const isNamed = (finding: Finding): boolean =>
    idsOf(finding).includes(id) || rulesOf(finding).some((rule) => `${rule}/`.startsWith(`${id}/`));
  const chosen = exact.length > 0 ? exact : findings.filter(isNamed);
  if (chosen.length > 0) return chosen;
  const ids = findings.map((finding) => printable(finding.id));
  throw new UserError(`${file} has no finding "${id}". ${ids.length > 0 ? suggest(id, ids) : 'It has none at all.'}`);
}

function formatReplay({ id }: Finding, { outcome, finding, reason = '', leftovers }: Replay, style: Style): string {
  const { green, yellow } = style.colors;
  const result = finding
    ? formatFinding(finding, style)
    : outcome === 'gone'
      ? `${green(`✓ ${printable(id)}`)}   It no longer shows.`
      : `${yellow(`? ${printable(id)}`)}   ${printable(reason)}`;
  return [result, ...leftoverLines(leftovers).map((line) => `  Left on the target: ${line}`)].join('\n');
}
