import { rm } from 'node:fs/promises';
import { isUserError, nearest, UserError } from '@turnwise/files';
import { type Cleaned, cleanJournal } from '../cleanup/clean.ts';
import { journalsIn, readJournal } from '../cleanup/journal.ts';
import type { Header, Line } from '../cleanup/journal-format.ts';
import { isRunning } from '../cleanup/run-identity.ts';
import { apiNames, isBuiltIn, toApiName, toName } from '../config/api-names.ts';
import type { Api } from '../engine/api.ts';
import { leftoverLines } from '../report/notes.ts';
import { count, printable } from '../report/wording.ts';
import { targetOf } from '../run/sessions.ts';
import { flagsFor, withTarget } from './target.ts';
import type { TargetFlags } from './target-flags.ts';

export interface CleanFlags extends TargetFlags {
  out: string;
  api?: string[];
}

interface Run {
  file: string;
  header: Header;
  lines: Line[];
}

/** Exits with 1 if something that the API can delete is still there, and with 2 if a journal could not be tried. */
export async function cleanAction(flags: CleanFlags): Promise<void> {
  const problems: string[] = [];
  const noteProblem = (error: unknown): undefined => {
    if (!isUserError(error)) throw error;
    problems.push(error.message);
  };
  const named = flags.api ?? (flags.name === undefined ? undefined : [toName(flags.name)]);
  if (flags.api) refuseMisspelt(flags.api, journalsIn(flags.out));
  const runs: Run[] = [];
  for (const file of journalsIn(flags.out)) {
    const journal = await readJournal(file).catch((error) => noteProblem(error) ?? null);
    // A run that died within its first line had sent nothing yet.
    if (journal === undefined) await rm(file, { force: true });
    if (journal && (named?.includes(journal.header.api) ?? true)) runs.push({ file, ...journal });
  }
  if (runs.length + problems.length === 0) {
    process.stdout.write(`Nothing to clean: ${flags.out} has no journal${named ? ' of that API' : ''}.\n`);
  }

  for (const run of runs) {
    const cleaned = await clean(run, runs, flags).catch(noteProblem);
    if (cleaned) process.stdout.write(describe(run, cleaned));
    if (cleaned?.finished === false) process.exitCode = 1;
  }
  if (problems.length > 0) throw new UserError([...new Set(problems)].join('\n'));
}

function refuseMisspelt(names: string[], journals: string[]): void {
  const hasJournal = (name: string): boolean => journals.some((file) => file.includes(`journal-${name}-`));
  for (const name of names) if (!isBuiltIn(name) && nearest(name, apiNames) && !hasJournal(name)) toApiName(name);
}

async function clean({ file, header, lines }: Run, all: Run[], flags: CleanFlags): Promise<Cleaned> {
  if (lines.at(-1)?.event !== 'end' && isRunning(header)) {
    throw new UserError(
      `${file}: Its run is still going on, as process ${header.process.pid}. Let it end, or stop it.`,
    );
  }
  const url = flags.url ?? (flags.config === undefined ? header.url : undefined);
  const targets = new Set(all.map((run) => `${run.header.api} ${run.header.url}`));
  const given = flags.token !== undefined || flags.tenant !== undefined || flags.header !== undefined;
  if (given && flags.config === undefined && flags.url === undefined && targets.size > 1) {
    throw new UserError(
      `${flags.out} has journals of several targets. Say which the credentials are for: --api and --url.`,
    );
  }
  // Removing is writing, whatever the run was allowed.
  return withTarget({ ...flags, ...flagsFor(header.api, header, flags), url, write: true }, {}, ({ config, apis }) => {
    const api = apis[0] as Api;
    // A journal's ids mean something at its own target alone, unless the user says that the target has moved.
    const moved = flags.url !== undefined && targets.size === 1;
    const configured = targetOf(config, api).url;
    if (configured !== header.url && !moved) {
      const remedy = `Give that run's config. If the server has moved, give --api ${header.api} and --url.`;
      throw new UserError(printable(`${file}: Its run was against ${header.url}, not ${configured}. ${remedy}`));
    }
    return cleanJournal(file, header, lines, config, api);
  }).catch((error: unknown) => {
    if (!isUserError(error) || flags.config !== undefined || !error.message.startsWith('To check')) throw error;
    const how = error.message
      .replace('To check', 'To clean')
      .replace(/turnwise init.*/, '--config FILE, as for the run');
    throw new UserError(how);
  });
}

function describe({ file, header }: Run, { undone, leftovers, sideEffects, finished }: Cleaned): string {
  const counts = (kinds: Record<string, number>): string =>
    new Intl.ListFormat('en-GB').format(Object.entries(kinds).map(([kind, amount]) => count(amount, kind)));
  const lines = [
    `${header.api} at ${header.url}, run of ${header.startedAt}: cleaned up ${counts(undone) || 'nothing'}.`,
    ...leftoverLines(leftovers).map((line) => `  Left on the target: ${line}`),
    ...(counts(sideEffects) ? [`  No operation removes the run's ${counts(sideEffects)}.`] : []),
    ...(finished ? [] : [`  Not finished. Put that right and run this again, or delete ${file} to give up.`]),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
