import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError, writeFileAtomic } from '@turnwise/files';
import { updateBaseline } from '../baseline/compare.ts';
import { readBaseline, writeBaseline } from '../baseline/file.ts';
import type { ApiName, Config, LimitsConfig } from '../config/schema.ts';
import { writeReports } from '../report/files.ts';
import { finishReport } from '../report/finish.ts';
import type { Report } from '../report/report.ts';
import { quote } from '../report/shell.ts';
import { showProgress } from '../report/terminal/progress.ts';
import { formatReport } from '../report/terminal/report.ts';
import { styleOf } from '../report/terminal/style.ts';
import { count } from '../report/wording.ts';
import { runCheck } from '../run/check.ts';
import { interruptible } from './interrupt.ts';
import { type Target, withTarget } from './target.ts';
import type { Host, TargetFlags } from './target-flags.ts';

export interface CheckFlags extends TargetFlags {
  api?: ApiName[];
  seed?: number;
  runs?: number;
  rule?: string[];
  readOnly?: boolean;
  maxRequests?: number;
  maxSeconds?: number;
  maxTurns?: number;
  rate?: number;
  concurrency?: number;
  timeoutMs?: number;
  out: string | false;
  baseline?: string;
  writeBaseline?: string | true;
}

const EXIT_CODES = { passed: 0, failed: 1, incomplete: 2 };

export async function checkAction(flags: CheckFlags, host: Host, program: string): Promise<void> {
  const { out } = flags;
  const rewritten = baselineToWrite(flags);
  const source = flags.baseline ?? rewritten;
  let baseline = source === undefined ? undefined : await readBaseline(source, rewritten !== undefined);

  const found = await withTarget(flags, flags.api, host, (target) => run(target, flags));
  const files: string[] = [];
  if (baseline && rewritten && Object.values(found.apis).some(({ incomplete }) => incomplete)) {
    files.push(`${rewritten} was not written, because the run is incomplete.`);
  } else if (baseline && rewritten) {
    baseline = updateBaseline(found, baseline);
    await writeBaseline(rewritten, baseline);
    files.push(`Wrote ${rewritten}, with ${count(baseline.findings.length, 'finding')}. Give each its reason.`);
  }
  const report = finishReport(found, baseline);
  const text = formatReport(report, styleOf(process.stdout), {
    files: out ? [...files, `Reports: ${join(out, 'report.html')}, report.json and junit.xml`] : files,
    replayLine: out
      ? ({ id, api }) => replayLine([program, 'replay', join(out, 'report.json'), id], flags, report.apis[api]?.url)
      : undefined,
  });
  process.stdout.write(text);
  if (out) await writeReports(report, out);
  process.exitCode = EXIT_CODES[report.verdict];
}

function baselineToWrite({ baseline, writeBaseline }: CheckFlags): string | undefined {
  if (writeBaseline === undefined) return undefined;
  const file = writeBaseline === true ? baseline : writeBaseline;
  if (file === undefined || file !== (baseline ?? file)) {
    throw new UserError('Name one baseline, which is read and then rewritten: --write-baseline FILE.');
  }
  return file;
}

async function run({ config, embedded }: Target, flags: CheckFlags): Promise<Report> {
  if (flags.out) await assertWritable(flags.out);
  const progress = showProgress((text) => process.stderr.write(text), styleOf(process.stderr));
  const options = { seed: flags.seed, runs: flags.runs, rules: flags.rule, onProgress: progress.update };
  try {
    const limited = withLimits(config, flags);
    const report = await interruptible((signal) => runCheck(limited, { ...options, signal }), progress.clear);
    return embedded ? { ...report, embedded } : report;
  } finally {
    progress.clear();
  }
}

function withLimits(config: Config, flags: CheckFlags): Config {
  const limits: LimitsConfig = {
    requests: flags.maxRequests,
    seconds: flags.maxSeconds,
    modelTurns: flags.maxTurns,
    requestsPerSecond: flags.rate,
    concurrency: flags.concurrency,
    timeoutMs: flags.timeoutMs,
    readOnly: flags.readOnly,
  };
  const given = Object.entries(limits).filter(([, value]) => value !== undefined);
  return { ...config, limits: { ...config.limits, ...Object.fromEntries(given) } };
}

/** A run costs time and model turns, so it does not start if its reports would be lost. */
async function assertWritable(folder: string): Promise<void> {
  const probe = join(folder, `.${process.pid}`);
  await writeFileAtomic(probe, '').catch((error: Error) => {
    throw new UserError(`${error.message.replace(probe, `the reports to ${folder}`)} Use --out DIR, or --no-out.`);
  });
  await rm(probe);
}

/** The flags that may hold secrets are named, and left for the user to fill in. */
function replayLine(start: string[], flags: TargetFlags, checkedUrl = ''): string {
  const shown = { '--config': flags.config, '--url': flags.url && checkedUrl, '--ca': flags.ca };
  const words = [...start, ...Object.entries(shown).flatMap(([flag, value]) => (value ? [flag, value] : []))];
  const secret = (['token', 'tenant', 'header', 'proxy'] as const).filter((name) => flags[name]);
  return [
    ...words.map(quote),
    ...(flags.disposable ? ['--disposable'] : []),
    ...secret.map((name) => `--${name} …`),
  ].join(' ');
}
