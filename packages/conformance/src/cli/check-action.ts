import { join } from 'node:path';
import { UserError } from '@turnwise/files';
import { type OpenBaseline, openBaseline, readBaseline } from '../baseline/file.ts';
import type { Baseline } from '../baseline/schema.ts';
import { updateBaseline, updated } from '../baseline/update.ts';
import { journalsIn } from '../cleanup/journal.ts';
import type { LimitsConfig } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import { checkRecording } from '../har/check.ts';
import { EXIT_CODES } from '../report/describe-run.ts';
import { claimReports, reportFailure, writeReports } from '../report/files.ts';
import { finishReport } from '../report/finish.ts';
import { isComplete } from '../report/gaps.ts';
import { tellGitHub } from '../report/github.ts';
import type { Finding, Report } from '../report/report.ts';
import { quote } from '../report/shell.ts';
import { burstCommands } from '../report/terminal/finding.ts';
import { showProgress } from '../report/terminal/progress.ts';
import { formatReport } from '../report/terminal/report.ts';
import { styleOf } from '../report/terminal/style.ts';
import { count, listSome } from '../report/wording.ts';
import { runCheck } from '../run/check.ts';
import { selectionOf } from '../selection.ts';
import { interruptible } from './interrupt.ts';
import { recordedApi, type Target, withTarget } from './target.ts';
import type { Host, TargetFlags } from './target-flags.ts';

export interface CheckFlags extends TargetFlags {
  api?: string[];
  har?: string;
  seed?: number;
  runs?: number;
  rule?: string[];
  operation?: string[];
  readOnly?: boolean;
  maxRequests?: number;
  maxSeconds?: number;
  maxTurns?: number;
  rate?: number;
  concurrency?: number;
  timeoutMs?: number;
  strict?: boolean;
  out: string | false;
  baseline?: string;
  writeBaseline?: string | true;
}

export async function checkAction(flags: CheckFlags, host: Host, program: string): Promise<void> {
  const out = flags.out || undefined;
  if (out) await claimReports(out);
  const { report, files } = await judge(flags, host).catch(async (error: unknown) => {
    await tellGitHub(await reportFailure(error, out));
    throw error;
  });

  const commands = (finding: Finding): string[] => {
    const start = out && !report.recorded && [program, 'replay', join(out, 'report.json'), finding.id];
    return [...burstCommands(finding), ...(start ? [replayLine(start, flags, report.apis[finding.api]?.url)] : [])];
  };
  if (out) files.push(`Reports: ${join(out, 'report.html')}, report.md, report.json and junit.xml`);
  if (out && journalsIn(out).length > 0)
    files.push(
      `A run has not finished its clean-up. Give "${program} clean --out ${quote(out)}" that run's credentials.`,
    );
  await tellGitHub(report);
  process.stdout.write(
    formatReport(report, styleOf(process.stdout), { files, commands, inFull: out && 'report.html' }),
  );
  if (out) await writeReports(report, out);
  process.exitCode = EXIT_CODES[report.verdict];
}

/** The finished report, and what became of the baseline file. */
async function judge(flags: CheckFlags, host: Host): Promise<{ report: Report; files: string[] }> {
  const path = baselineToWrite(flags);
  const against = async (apis: Api[], find: () => Promise<Report>): Promise<{ report: Report; files: string[] }> => {
    const file = path === undefined ? undefined : await openBaseline(path, apis);
    const known =
      file?.baseline ?? (flags.baseline === undefined ? undefined : await readBaseline(flags.baseline, apis));
    const found = await find();
    if (!file || path === undefined) return { report: finishReport(found, known), files: [] };
    const { baseline, note } = await rewrite(file, path, found);
    return { report: finishReport(found, baseline), files: [note] };
  };
  const { har, url, strict, rule: rules, operation: operations } = flags;
  if (har === undefined) {
    return withTarget({ ...flags, limits: limitsOf(flags) }, host, (target) =>
      against(target.apis, () => run(target, flags)),
    );
  }
  const api = await recordedApi(flags);
  return against([api], async () => ({
    ...(await checkRecording(har, api, { url, strict, rules, operations })),
    selection: selectionOf({ ...flags, apis: [api.name], rules, operations }),
  }));
}

async function rewrite(file: OpenBaseline, path: string, found: Report): Promise<{ baseline: Baseline; note: string }> {
  const before = file.baseline;
  // What such a run found may be the fault of an expired token or of the network.
  if (!isComplete(found)) return { baseline: before, note: `${path} was not written, because the run is incomplete.` };
  const update = updateBaseline(found, before);
  await file.write(update);
  const baseline = updated(before, update);
  const lost = (before.rulesRun ?? []).filter((id) => !update.rulesRun.includes(id));
  const sentences = [
    `Wrote ${path}, with ${count(baseline.findings.length, 'finding')} and ${count(update.rulesRun.length, 'rule')} that ran.`,
    update.added.length > 0 && 'Give each new finding its reason.',
    lost.length > 0 && `It no longer expects ${listSome(lost)} to run.`,
  ];
  return { baseline, note: sentences.filter(Boolean).join(' ') };
}

function baselineToWrite({ baseline, writeBaseline }: CheckFlags): string | undefined {
  if (writeBaseline === undefined) return undefined;
  const file = writeBaseline === true ? baseline : writeBaseline;
  if (file === undefined || file !== (baseline ?? file)) {
    throw new UserError('Name one baseline, which is read and then rewritten: --write-baseline FILE.');
  }
  return file;
}

async function run({ config, apis, embedded }: Target, flags: CheckFlags): Promise<Report> {
  const { seed, runs, rule: rules, operation: operations } = flags;
  const progress = showProgress((text) => process.stderr.write(text), styleOf(process.stderr));
  // A server in memory goes with the process, so there is nothing for a journal to outlast.
  const out = (!embedded && flags.out) || undefined;
  const options = { seed, runs, rules, operations, out, onProgress: progress.update };
  try {
    const report = await interruptible((signal) => runCheck(config, apis, { ...options, signal }), progress.clear);
    const selection = selectionOf({ ...flags, apis: flags.api, rules, operations });
    return { ...report, selection, ...(embedded && { embedded }) };
  } finally {
    progress.clear();
  }
}

function limitsOf(flags: CheckFlags): LimitsConfig {
  return {
    requests: flags.maxRequests,
    seconds: flags.maxSeconds,
    modelTurns: flags.maxTurns,
    requestsPerSecond: flags.rate,
    concurrency: flags.concurrency,
    timeoutMs: flags.timeoutMs,
    readOnly: flags.readOnly,
  };
}

/** The flags that may hold secrets are named, and left for the user to fill in. */
function replayLine(start: string[], flags: TargetFlags, checkedUrl = ''): string {
  const shown = {
    '--config': flags.config,
    // The query or the user of a document's URL may be a credential.
    '--spec': flags.spec?.map((source) => source.replace(/^(https?:\/\/)(?:[^/]*@)?([^?#]*).*/is, '$1$2')),
    '--pack': flags.pack,
    '--url': flags.url && checkedUrl,
    '--ca': flags.ca,
    '--include': flags.include,
    '--exclude': flags.exclude,
  };
  const given = Object.entries(shown).flatMap(([flag, values]) => [values || []].flat().flatMap((one) => [flag, one]));
  const secret = {
    token: flags.token,
    tenant: flags.tenant,
    header: flags.header,
    'other-header': flags.otherHeader,
    proxy: flags.proxy,
  };
  return [
    ...[...start, ...given].map(quote),
    ...(['write', 'disposable'] as const).flatMap((name) => (flags[name] ? [`--${name}`] : [])),
    ...Object.entries(secret).flatMap(([name, value]) => (value ? [`--${name} …`] : [])),
  ].join(' ');
}
