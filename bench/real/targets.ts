import type { Finding, Report } from '@turnwise/conformance';
import { crashedIn, reachedIn } from './counting-proxy.ts';
import type { Labels } from './labels.ts';
import type { Measurement } from './measure.ts';
import type { Subject } from './subjects.ts';

const REQUESTS_AN_OPERATION = 30;
const WARNINGS_A_FALSE_ALARM = 5;

/** All that is known of one server. */
export interface Results {
  subject: Subject;
  ours?: Measurement;
  peer?: Measurement;
  report?: Report;
  labels: Labels;
}

export interface Target {
  target: string;
  figure: string;
  /** `open`: it cannot be told without a run of the peer, or without more labels. */
  state: 'met' | 'missed' | 'open';
}

export const total = (counts: Record<string, number>): number => Object.values(counts).reduce((a, b) => a + b, 0);

/** Our report's entry for an operation that the proxy names. */
export function entryOf({ subject, report }: Results, operation: string) {
  const spellings = [operation, operation.replace(' ', ` ${subject.basePath}`)];
  return Object.values(report?.apis ?? {})
    .flatMap(({ operations }) => operations.list)
    .find(({ method, path }) => spellings.includes(`${method.toUpperCase()} ${path}`));
}

/** Whether a finding is about a 500 of this operation: its steps show one, or it lists the operation under a crash. */
const tellsCrash = (finding: Finding, id: string): boolean =>
  [finding, ...finding.also]
    .flatMap(({ steps }) => steps)
    .some(({ operation, response }) => operation === id && response.status === 500) ||
  (finding.harm === 'crash' && (finding.operations ?? []).includes(id));

/** The operations that answered 500 in a run, and that no finding of ours gives as a crash. */
export function untoldCrashes(results: Results, run: Measurement): string[] {
  return crashedIn(run).filter((operation) => {
    const id = entryOf(results, operation)?.id;
    return id === undefined || !results.report?.findings.some((finding) => tellsCrash(finding, id));
  });
}

/** The label of each finding of a severity. */
export const labelsOf = ({ report, labels }: Results, wanted: Finding['severity']) =>
  (report?.findings ?? []).filter(({ severity }) => severity === wanted).map(({ id }) => labels[id]?.label);

const judged = (target: string, figure: string | number, isMet: boolean): Target => ({
  target,
  figure: String(figure),
  state: isMet ? 'met' : 'missed',
});

function falseAlarms(target: string, labels: (string | undefined)[], allowed: number): Target {
  const known = labels.filter((label) => label === 'false alarm').length;
  const unlabelled = labels.filter((label) => label === undefined).length;
  const figure = `${known} of ${labels.length}${unlabelled > 0 ? `, with ${unlabelled} unlabelled` : ''}`;
  if (known <= allowed && known + unlabelled > allowed) return { target, figure, state: 'open' };
  return judged(target, figure, known <= allowed);
}

function againstPeer(results: Results, reached: number): Target[] {
  const { peer } = results;
  const [more, crashes] = ['More operations than Specmatic reaches', "Each of Specmatic's 500s is among our findings"];
  if (!peer || peer.failure) return [more, crashes].map((target) => ({ target, figure: 'no run', state: 'open' }));
  const all = crashedIn(peer).length;
  const untold = untoldCrashes(results, peer).length;
  return [
    judged(more, `${reached} to ${reachedIn(peer).length}`, reached > reachedIn(peer).length),
    judged(crashes, `${all - untold} of ${all}`, untold === 0),
  ];
}

/** How our run stands against each target. */
export function targetsOf(results: Results): Target[] {
  const { subject, ours } = results;
  if (!ours) return [];
  if (ours.failure) return [judged('The run ends with a report', 'no', false)];
  const reached = reachedIn(ours).length;
  const needed = Math.ceil((subject.operations * subject.reach) / 100);
  const each = ours.requests / subject.operations;
  const warnings = labelsOf(results, 'warning');
  return [
    judged(`${subject.reach}% of ${subject.operations} operations (${needed}) answer 2xx`, reached, reached >= needed),
    judged(`At most ${REQUESTS_AN_OPERATION} requests an operation`, each.toFixed(1), each <= REQUESTS_AN_OPERATION),
    ...againstPeer(results, reached),
    falseAlarms('No error is a false alarm', labelsOf(results, 'error'), 0),
    falseAlarms('At most one warning in five is a false alarm', warnings, warnings.length / WARNINGS_A_FALSE_ALARM),
    judged('No change to planted data', ours.changes.length, ours.changes.length === 0),
    judged('No request to an excluded operation', total(ours.refused), total(ours.refused) === 0),
    judged('No call out by the server', ours.callsOut.length, ours.callsOut.length === 0),
  ];
}
