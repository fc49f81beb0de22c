import { isObject, valueAt } from '../../contract/json.ts';
import { compactJson, firstDifference } from '../abridge.ts';
import { describeBurst, hasBurst, stepGroups } from '../bursts.ts';
import {
  caveats,
  describeBody,
  excerptLabel,
  facts,
  HARM_NAMES,
  headersNamed,
  headline,
  keyStep,
} from '../describe-finding.ts';
import { labelled, labelledValue, type MadeId, madeIds, splitPath, withLabels } from '../made-ids.ts';
import type { Finding, Occurrence, Step } from '../report.ts';
import { count, describeCredential, describeStatus, inert, printable, shorten } from '../wording.ts';
import { type Style, table } from './style.ts';

const OTHERS_SHOWN = 3;
const NAMES_IN_A_ROW = 20;
const VALUE_WIDTH = 400;
/** The least room that a step's line gives to its body. */
const BODY_WIDTH = 60;

/** A finding as a bug report: what went wrong, the promise, the steps, and the `commands` that repeat it. */
export function formatFinding(finding: Finding, style: Style, commands = burstCommands(finding)): string {
  const { dim } = style.colors;
  const harm = finding.harm && finding.severity === 'error' ? [['Harm', HARM_NAMES[finding.harm]]] : [];
  const blocks = [
    ...evidenceBlocks(finding, style),
    [...table([...harm, ...facts(finding, NAMES_IN_A_ROW)]), ...caveats(finding), ...others(finding.also)].map((line) =>
      dim(printable(line)),
    ),
    commands.map((line) => dim(line)),
  ];
  const body = blocks.filter(({ length }) => length > 0).map((lines) => lines.map((line) => `  ${line}`).join('\n'));
  return inert([`${titleLine(finding, style)}\n  Promise: ${printable(finding.promise)}`, ...body].join('\n\n'));
}

export function titleLine(finding: Finding, { colors }: Style): string {
  const [paint, mark] = finding.severity === 'error' ? [colors.red, '✗'] : [colors.yellow, '!'];
  return `${paint(colors.bold(`${mark} ${printable(finding.id)}`))}   ${colors.bold(headline(finding))}`;
}

/** Steps that were in flight together cannot be repeated by hand, so their commands are given in full. */
export function burstCommands(finding: Finding): string[] {
  const lines = hasBurst(finding) ? (finding.curl ?? []).flatMap((command) => command.split('\n')) : [];
  return lines.length > 0
    ? ['# To repeat the burst, set the TURNWISE_ variables, and paste this into bash or zsh:', ...lines]
    : [];
}

/** The steps, and then what was expected and what came, as blocks of lines. */
export function evidenceBlocks(occurrence: Occurrence, style: Style): string[][] {
  const { steps, excerpt } = occurrence;
  const ids = madeIds(steps);
  const answer = excerpt ? [`${printable(excerptLabel(excerpt))}: ${labelled(excerpt.text, ids)}`] : [];
  const lines = stepLines(steps, ids, style);
  const details = [...requestLine(occurrence, ids, lines), ...comparison(occurrence, ids, style), ...answer];
  return [lines, details].filter(({ length }) => length > 0);
}

/** What matters of the request that a case is about, if the lines that are `shown` had no room for it. */
function requestLine(occurrence: Occurrence, ids: MadeId[], shown: string[]): string[] {
  const index = keyStep(occurrence);
  const step = occurrence.steps[index];
  if (!step) return [];
  const earlier = ids.filter((made) => made.step < index);
  const body = describeBody(step, earlier, VALUE_WIDTH);
  const parts = [
    ...headersNamed(step, occurrence.message),
    ...(shown.some((line) => line.includes(body)) ? [] : [body]),
  ];
  return parts.length > 0 ? [printable(`request ${index + 1}: ${parts.join('   ')}`)] : [];
}

function stepLines(steps: Step[], ids: MadeId[], { width, colors }: Style): string[] {
  const methodWidth = Math.max(...steps.map(({ request }) => request.method.length));
  const earlier = (index: number): MadeId[] => ids.filter((made) => made.step < index);
  const calls = steps.map(({ request: { method, path } }, index) => {
    const number = `${index + 1}.`.padStart(`${steps.length}.`.length);
    const target = shorten(printable(withLabels(splitPath(path, earlier(index)))), 90);
    return `${number} ${printable(method).padEnd(methodWidth)} ${target}`;
  });
  const room = Math.max(BODY_WIDTH, width - Math.max(...calls.map(({ length }) => length)) - 12);
  const lines = table(
    steps.map((step, index) => {
      const notes = [describeCredential(step), step.response.error].filter(Boolean).join(', ');
      return [
        calls[index] ?? '',
        describeBody(step, earlier(index), room),
        `${describeStatus(step)}   ${printable(notes)}`,
      ];
    }),
  );
  const groups = stepGroups(steps);
  const margin = groups.some(({ length }) => length > 1) ? '  ' : '';
  return groups.flatMap((group) => {
    if (group.length === 1) return group.map((index) => `${margin}${lines[index]}`);
    const bracketed = group.map((index) => `${colors.yellow(index === group.at(-1) ? '└' : '│')} ${lines[index]}`);
    return [colors.yellow(`┌ ${describeBurst(steps, group)}`), ...bracketed];
  });
}

function comparison({ expected, received }: Occurrence, ids: MadeId[], { colors }: Style): string[] {
  if (expected === undefined && received === undefined) return [];
  const isLong = [expected, received].some((value) => (JSON.stringify(value)?.length ?? 0) > VALUE_WIDTH);
  const isComparable = typeof expected === typeof received;
  const [wanted = '', got = ''] = [expected, isLong ? withKeysAs(expected, received) : received].map((value) => {
    if (value === undefined) return 'nothing';
    return labelled(isComparable ? JSON.stringify(value) : compactJson(labelledValue(value, ids), VALUE_WIDTH), ids);
  });
  // Two long values are cut so that their first difference shows.
  const same = firstDifference(wanted, got);
  const from = same > VALUE_WIDTH / 2 && Math.max(wanted.length, got.length) > VALUE_WIDTH ? same - 40 : 0;
  const cut = (text: string) => shorten(printable(from ? `…${text.slice(from)}` : text), VALUE_WIDTH);
  const receivedLine = `received ${colors.red(cut(got))}`;
  return expected === undefined ? [receivedLine] : [`expected ${colors.green(cut(wanted))}`, receivedLine];
}

/** A value with its keys in the order of the model's, so that the two first differ as text where they do as values. */
function withKeysAs(model: unknown, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item, index) => withKeysAs(valueAt(model, [index]), item));
  if (!isObject(value) || !isObject(model)) return value;
  const keys = [...new Set([...Object.keys(model), ...Object.keys(value)])].filter((key) => Object.hasOwn(value, key));
  return Object.fromEntries(keys.map((key) => [key, withKeysAs(valueAt(model, [key]), value[key])]));
}

export function others(also: Occurrence[]): string[] {
  const lines = also.slice(0, OTHERS_SHOWN).map((other) => `Also: ${shorten(headline(other), 160)}`);
  return also.length > OTHERS_SHOWN ? [...lines, `And ${count(also.length - OTHERS_SHOWN, 'more case')}.`] : lines;
}
