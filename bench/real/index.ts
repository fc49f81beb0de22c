// The benchmark on real servers. README.md has the method.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { tryGeneratedClient } from './clients.ts';
import { readLabels } from './labels.ts';
import { measure, readMeasurement, type Settings } from './measure.ts';
import { serve } from './serve.ts';
import { specmatic } from './specmatic.ts';
import { type Subject, subjects } from './subjects.ts';
import { summary } from './summary.ts';
import { targetsOf } from './targets.ts';
import { readReport, turnwise } from './turnwise.ts';

const TIMEOUT_MS = 30 * 60_000;
const tools = { turnwise, specmatic };

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    tool: { type: 'string', multiple: true },
    part: { type: 'string', multiple: true },
    out: { type: 'string' },
    seed: { type: 'string', default: '1' },
    source: { type: 'boolean', default: false },
    serve: { type: 'boolean', default: false },
  },
});

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

function chosen(kind: string, given: string[] | undefined, known: string[], otherwise = known): string[] {
  const names = given?.length ? given.flatMap((value) => value.split(',')) : otherwise;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) stop(`There is no ${kind} "${unknown}". Use ${known.join(', ')}.`);
  return names;
}

const serverNames = chosen(
  'server',
  positionals,
  subjects.map(({ name }) => name),
);
const servers = subjects.filter(({ name }) => serverNames.includes(name));
const toolNames = chosen('tool', flags.tool, Object.keys(tools));
const usualParts = flags.tool || flags.source ? ['check'] : ['check', 'clients'];
const parts = chosen('part', flags.part, ['check', 'summary', 'clients'], usualParts);
if (!/^\d+$/.test(flags.seed)) stop('--seed takes a whole number.');
if (flags.serve && servers.length > 1) stop('--serve starts one server. Name gitea or prefect.');
if (parts.includes('summary') && !flags.out) stop('The part "summary" needs --out, with the folder of an earlier run.');
const labels = readLabels();

const out = flags.out ? resolve(flags.out) : mkdtempSync(join(tmpdir(), 'turnwise-real-results-'));
mkdirSync(out, { recursive: true });
const settings: Settings = { out, source: flags.source, seed: flags.seed, timeoutMs: TIMEOUT_MS };

/** Prints what the folder holds of a server, and gives whether all is well. */
function summarise(subject: Subject): boolean {
  const { name } = subject;
  const [ours, peer] = [readMeasurement(out, 'turnwise', name), readMeasurement(out, 'specmatic', name)];
  if (!ours && !peer) stop(`${out} holds no run on ${name}.`);
  const results = { subject, ours, peer, report: readReport(out, name), labels };
  const text = summary(results);
  writeFileSync(join(out, `${name}.md`), `${text}\n`);
  console.log(`\n${text}\n\nThe results, logs and our report are in ${out}.`);
  return !peer?.failure && targetsOf(results).every(({ state }) => state !== 'missed');
}

async function runParts(): Promise<void> {
  const checksBuild = parts.includes('check') && toolNames.includes('turnwise') && !flags.source;
  if (checksBuild || parts.includes('clients')) {
    const build = fileURLToPath(new URL('../../scripts/ready.js', import.meta.url));
    execFileSync(process.execPath, [build], { stdio: 'inherit' });
  }
  for (const subject of servers) {
    for (const [name, tool] of Object.entries(tools)) {
      if (!parts.includes('check') || !toolNames.includes(name)) continue;
      console.error(`Running ${name} on ${subject.name}…`);
      await measure(name, tool, subject, settings);
    }
    if ((parts.includes('check') || parts.includes('summary')) && !summarise(subject)) process.exitCode = 1;
    if (parts.includes('clients') && !(await tryGeneratedClient(subject))) process.exitCode = 1;
  }
}

// The servers are stopped on exit, which a signal would skip.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(2));

await (flags.serve ? serve(servers[0] as Subject, settings) : runParts());
