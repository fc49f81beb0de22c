import { UserError } from '@turnwise/files';
import { compareReports } from '../diff/compare-reports.ts';
import { formatDiff } from '../diff/format-diff.ts';
import { EXIT_CODES, hasResults } from '../report/describe-run.ts';
import { readReport } from '../report/read-report.ts';
import { styleOf } from '../report/terminal/style.ts';

export async function diffAction(oldPath: string, newPath: string, json = false): Promise<void> {
  const before = await readReport(oldPath);
  if (!hasResults(before)) throw new UserError(`${oldPath} is of a run that has no results. Name another report.`);
  const diff = compareReports(before, await readReport(newPath));
  process.stdout.write(json ? `${JSON.stringify(diff, null, 2)}\n` : formatDiff(diff, styleOf(process.stdout)));
  process.exitCode = EXIT_CODES[diff.verdict];
}
