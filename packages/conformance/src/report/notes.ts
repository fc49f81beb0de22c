import { NEEDS_WRITE } from '../engine/halt.ts';
import type { ApiReport, Leftover, Report } from './report.ts';
import { allRules, inState, type RuleState, whyNotRun } from './rule-states.ts';
import { count, groupBy, listSome, printable } from './wording.ts';

/** A sentence, and the rules or findings that it is about. */
export interface Note {
  text: string;
  ids?: string[];
}

export interface NoteSection {
  title: string;
  notes: Note[];
}

/** All that a report tells besides its verdict, findings, gaps and coverage. Every format shows these sections. */
export function noteSections(report: Report): NoteSection[] {
  const perApi = (lines: (api: ApiReport) => string[]): Note[] =>
    Object.entries(report.apis).flatMap(([name, api]) => lines(api).map((line) => ({ text: `${name}: ${line}` })));
  // The embedded server is gone by now, with all that it held.
  const onTarget: typeof perApi = (lines) => (report.embedded ? [] : perApi(lines));
  const rules = (state: RuleState): Note[] =>
    byReason(inState(allRules(report), state).map((rule) => ({ id: rule.id, reason: whyNotRun(rule) })));

  return [
    { title: 'In the baseline, but not seen', notes: byReason(report.unseen ?? []) },
    { title: 'Changes from the built-in contract', notes: perApi(({ changes = [] }) => changes) },
    { title: 'Operations that never answered 2xx', notes: Object.entries(report.apis).flatMap(unreachedNotes) },
    { title: 'Undecided rules', notes: rules('undecided') },
    { title: 'Blocked rules', notes: rules('blocked') },
    { title: 'Skipped rules', notes: rules('skipped') },
    { title: "Interference, which is not the server's fault", notes: perApi(interferenceLines) },
    { title: 'Left out', notes: perApi(({ omitted }) => tallyLines(omitted)) },
    { title: 'Inconclusive steps', notes: perApi(({ inconclusive }) => tallyLines(inconclusive)) },
    { title: 'Left on the target', notes: onTarget(({ leftovers }) => leftoverLines(leftovers)) },
    { title: 'Side effects that no operation removes', notes: onTarget(({ sideEffects }) => tallyLines(sideEffects)) },
  ].filter(({ notes }) => notes.length > 0);
}

/** The largest group comes first. */
function unreachedNotes([name, { operations }]: [string, ApiReport]): Note[] {
  const unreached = operations.list.flatMap(({ id, lacked }) => (lacked ? [{ id, reason: lacked }] : []));
  return byReason(unreached)
    .map(({ text, ids = [] }) => {
      const amount = count(ids.length, 'operation');
      const told = text === NEEDS_WRITE ? `The run is read-only. --write would add up to ${amount}.` : text;
      return { text: `${name}: ${told}`, ids };
    })
    .sort((a, b) => b.ids.length - a.ids.length);
}

export function byReason(entries: { id: string; reason: string }[]): Note[] {
  return groupBy(entries, ({ reason }) => reason).map(([text, group]) => ({ text, ids: group.map(({ id }) => id) }));
}

export function leftoverLines(leftovers: Leftover[]): string[] {
  return groupBy(leftovers, ({ kind, reason }) => `${kind} ${reason}`).map(([, group]) => {
    const { kind, reason } = group[0] as Leftover;
    const ids = group.map(({ id }) => id);
    return printable(`${count(group.length, kind)} (${listSome(ids)}). ${reason}`);
  });
}

/** The documented responses that the vendor's own rules make unreachable, which coverage can never count. */
export function unreachableLines({ operations }: ApiReport): string[] {
  return operations.list.flatMap(({ id, responses }) =>
    responses.flatMap(({ status, unreachable }) =>
      unreachable ? [`${id} cannot answer ${status}. ${unreachable}`] : [],
    ),
  );
}

function interferenceLines({ interference = [] }: ApiReport): string[] {
  return groupBy(interference, ({ message }) => message).map(([message, group]) => {
    const requests = group.reduce((sum, each) => sum + each.requests, 0);
    return `${message} (${group[0]?.kind}, ${count(requests, 'request')})`;
  });
}

function tallyLines(counts: Record<string, number> = {}): string[] {
  return Object.entries(counts).map(([what, times]) => `${times} × ${what}`);
}
