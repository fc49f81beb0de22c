import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { loadCatalogues } from '../../../bench/faults/catalogues.ts';
import { deployFaults, fixture } from '../fixtures.ts';

/** Runs the release's command on each API with eleven faults, and with three crashes, and keeps what it writes. */
export async function makeFindings(bin: string, scratch: string): Promise<void> {
  const made = [];
  for (const { api, together, crashes } of await loadCatalogues()) {
    mkdirSync(fixture(api));
    for (const [name, faults] of Object.entries({ faults: together, crashes: crashes.map(({ id }) => id) })) {
      const { config, close } = await deployFaults(api, faults);
      writeFileSync(join(scratch, 'config.json'), JSON.stringify(config));
      const flags = [
        '--config',
        'config.json',
        '--seed',
        '1',
        '--write-baseline',
        fixture(`${api}/${name}.baseline.yaml`),
      ];
      await promisify(execFile)(process.execPath, [bin, 'check', ...flags], { cwd: scratch }).finally(close);
      copyFileSync(join(scratch, 'turnwise-report/report.json'), fixture(`${api}/${name}.report.json`));
      made.push({ api, name, faults });
    }
  }
  writeFileSync(fixture('runs.json'), `${JSON.stringify(made, null, 2)}\n`);
}
