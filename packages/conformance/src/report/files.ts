import { join } from 'node:path';
import { isUserError, UserError, writeFileAtomic } from '@turnwise/files';
import { emptyReport } from './finish.ts';
import { htmlPage } from './html/page.ts';
import { junitXml } from './junit.ts';
import { markdownPage } from './markdown/page.ts';
import { OtherVersionError } from './other-version.ts';
import type { Report } from './report.ts';
import { quote } from './shell.ts';

const FORMATS: Record<string, (report: Report) => string> = {
  'report.json': (report) => `${JSON.stringify(report, null, 2)}\n`,
  'junit.xml': junitXml,
  'report.md': markdownPage,
  'report.html': htmlPage,
};

/** Writes the four reports, and touches nothing else in the folder. One that fails does not keep the others back. */
export async function writeReports(report: Report, folder: string): Promise<void> {
  const results = await Promise.allSettled(
    Object.entries(FORMATS).map(async ([name, format]) => writeFileAtomic(join(folder, name), format(report))),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

/**
 * Replaces an earlier run's reports by ones that say that this run has not ended, which is what stays if it is killed.
 * It also proves the folder: a run costs time and model turns, so it does not start if its reports would be lost.
 */
export async function claimReports(folder: string): Promise<void> {
  const report = emptyReport({
    cause: 'The run has not ended: it is still going, or it was killed.',
    remedy: `If it was killed, remove what it made with "turnwise clean --out ${quote(folder)}", and run it again.`,
  });
  await writeReports(report, folder).catch((cause: Error) => {
    throw new UserError(`${cause.message} Use --out DIR, or --no-out.`, { cause });
  });
}

/** Gives the error that stopped a run as that run's report, and writes it if there is a folder. */
export async function reportFailure(error: unknown, folder: string | undefined): Promise<Report> {
  const hinted = error instanceof OtherVersionError ? error : undefined;
  // Only a user's error is known to hold no secret.
  const empty = emptyReport(
    isUserError(error)
      ? {
          cause: `The run could not start. ${(hinted?.reason ?? error.message).replaceAll('\n', ' ')}`,
          remedy: 'Then run it again.',
        }
      : { cause: 'Turnwise itself failed.', remedy: 'Please report the error that it printed.' },
  );
  const report = hinted ? { otherVersions: [hinted.otherVersion], ...empty } : empty;
  // The error is on its way to the user, and a second one about the folder would only hide it.
  if (folder !== undefined) await writeReports(report, folder).catch(() => undefined);
  return report;
}
