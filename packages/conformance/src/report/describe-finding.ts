import { compactJson } from './abridge.ts';
import { hasBurst } from './bursts.ts';
import { operationsOf, rulesOf } from './finding-names.ts';
import { labelled, labelledValue, type MadeId, madeIds } from './made-ids.ts';
import {
  type Citation,
  type Excerpt,
  type Finding,
  type Harm,
  type Occurrence,
  RECORDING,
  type Step,
} from './report.ts';
import { listSome, shorten } from './wording.ts';

export const HARM_NAMES: Record<Harm, string> = {
  access: 'unauthorised access',
  data: 'lost or altered data',
  crash: 'crash',
  answer: 'wrong answer',
  status: 'wrong status',
};

export const CURL_ADVICE = 'For bash or zsh, with jq. First set the TURNWISE_ variables to your credentials.';

/** Explains the labels that stand for ids, if any of the findings can have one. */
export function labelLegend(findings: Finding[]): string | undefined {
  const hasLabels = findings.some(({ steps }) => madeIds(steps).length > 0);
  return hasLabels ? 'In a finding, {1} stands for the id that its step 1 made.' : undefined;
}

/** What went wrong and where, in one line. */
export function headline({ operation, message, steps }: Occurrence): string {
  const text = shorten(labelled(message, madeIds(steps)), 300);
  return message.includes(operation) ? text : `${operation}: ${text}`;
}

/** All that a finding touches, and where the contract makes the promise, as labels and their values. */
export function facts(finding: Finding, shown = Number.POSITIVE_INFINITY): [label: string, value: string][] {
  const { blocks = [], citation } = finding;
  const operations = operationsOf(finding);
  const rules = rulesOf(finding);
  const rows: [string, string][] = [
    ['Operations', operations.length > 1 ? listSome(operations, shown) : ''],
    ['Rules', rules.length > 1 ? listSome(rules, shown) : ''],
    ['Blocks', listSome(blocks, shown)],
    ['Contract', citation ? describeCitation(citation) : ''],
  ];
  return rows.filter(([, value]) => value !== '');
}

export function describeCitation({ subject, file, line }: Citation): string {
  return file ? `${subject}, at ${file}:${line}` : subject;
}

/** What a reader should know about a finding besides its steps. */
export function caveats(finding: Finding): string[] {
  const { repeats, spread, resembles, recipe } = finding;
  return [
    hasBurst(finding) && 'It showed with requests in flight together, so a repeat may take several tries.',
    repeats === 'intermittent' && 'Intermittent: it did not show every time that the steps were repeated.',
    recipe.scenario === RECORDING && `It is entry ${recipe.input} of the recording.`,
    repeats === 'unconfirmed' && 'Seen once: the run had no room to repeat the steps.',
    spread && `The baseline lists this finding, but not for ${spread.join(', ')}, so it counts as new.`,
    resembles && `The baseline lists ${resembles}, which did not show. If that is this id misspelt, correct it.`,
  ].filter((line) => typeof line === 'string');
}

export function excerptLabel({ step, path }: Excerpt): string {
  return `answer ${step + 1}${path ? ` at ${path.replace(/(?:^|\.)(\d+)(?=\.|$)/g, '[$1]')}` : ''}`;
}

/** A step's request body on one line. `ids` are those that earlier steps made. */
export function describeBody({ request: { body, raw } }: Step, ids: MadeId[], width: number): string {
  if (body === undefined) return '';
  const whole = labelled(raw ? String(body) : JSON.stringify(body), ids);
  return raw || whole.length <= width
    ? shorten(whole, width)
    : labelled(compactJson(labelledValue(body, ids), width), ids);
}

/** The request that a case is about, as an index into its steps: the operation's last, up to the answer that is shown. */
export function keyStep({ operation, steps, excerpt }: Occurrence): number {
  return steps.slice(0, (excerpt?.step ?? steps.length) + 1).findLastIndex((step) => step.operation === operation);
}

/** The headers of a request that a case's message names, or whose value it quotes. */
export function headersNamed({ request }: Step, message: string): string[] {
  return Object.entries(request.headers)
    .filter(([name]) => name !== 'authorization')
    .filter(
      ([name, value]) => message.includes(`"${value}"`) || (name.includes('-') && message.toLowerCase().includes(name)),
    )
    .map(([name, value]) => `${name}: ${shorten(value, 60)}`);
}
