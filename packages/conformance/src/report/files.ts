import { join } from 'node:path';
import { readDataFile, writeFileAtomic } from '@turnwise/files';
import { z } from 'zod';
import { apiNames } from '../config/api-names.ts';
import { htmlPage } from './html/page.ts';
import { junitXml } from './junit.ts';
import type { Report } from './report.ts';

export async function writeReports(report: Report, folder: string): Promise<void> {
  await writeFileAtomic(join(folder, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
  await writeFileAtomic(join(folder, 'junit.xml'), junitXml(report));
  await writeFileAtomic(join(folder, 'report.html'), htmlPage(report));
}

const occurrence = z.looseObject({
  operation: z.string(),
  recipe: z.looseObject({ scenario: z.string(), seed: z.number() }),
});

/** The part of a report that `replay` relies on. */
const replayable = z.looseObject({
  formatVersion: z.literal(1),
  apis: z.record(z.string(), z.looseObject({ url: z.string() })),
  findings: z.array(
    occurrence.extend({
      id: z.string(),
      api: z.enum(apiNames),
      rule: z.string(),
      repeats: z.enum(['always', 'intermittent', 'unconfirmed']),
      also: z.array(occurrence),
    }),
  ),
});

export async function readReport(path: string): Promise<Report> {
  const report = await readDataFile(path, { kind: 'report', schema: replayable, env: false, maxBytes: 128 * 2 ** 20 });
  return report as unknown as Report;
}
