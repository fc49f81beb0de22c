import { type MadeId, madeIds, splitPath, splitText, withLabels } from '../made-ids.ts';
import type { Finding, Occurrence, Step } from '../report.ts';
import { caveats, count, describeCredential, describeStatus, printable, shorten } from '../wording.ts';
import { type Style, table } from './style.ts';

const OTHERS_SHOWN = 3;
const VALUE_WIDTH = 400;

/** A finding as a bug report: the promise, the steps, what was expected and what came. */
export function formatFinding(finding: Finding, style: Style, replayLine?: string): string {
  const { bold, dim, red, yellow } = style.colors;
  const paint = finding.severity === 'error' ? red : yellow;
  const title = `${paint(bold(`${finding.severity === 'error' ? '✗' : '!'} ${printable(finding.id)}`))}   ${finding.promise}`;
  const ids = madeIds(finding.steps);
  const blocks = [
    stepLines(finding.steps, ids, style),
    [labelled(finding.message, ids), ...comparison(finding, ids, style)],
    [...caveats(finding), ...others(finding.also)].map((line) => dim(line)),
    replayLine ? [dim(replayLine)] : [],
  ];
  const filled = blocks.map((lines) => lines.filter(Boolean)).filter((lines) => lines.length > 0);
  return [title, ...filled.map((lines) => lines.map((line) => `  ${line}`).join('\n'))].join('\n\n');
}

function stepLines(steps: Step[], ids: MadeId[], { width }: Style): string[] {
  const methodWidth = Math.max(...steps.map(({ request }) => request.method.length));
  const rows = steps.map((step, index) => {
    const { method, path, body, raw } = step.request;
    const earlier = ids.filter((made) => made.step < index);
    const number = `${index + 1}.`.padStart(`${steps.length}.`.length);
    const together = step.burst !== undefined && step.burst === steps[index - 1]?.burst;
    const notes = [describeCredential(step), together && `alongside step ${index}`, step.response.error];
    return {
      call: `${number} ${method.padEnd(methodWidth)} ${shorten(printable(withLabels(splitPath(path, earlier))), 90)}`,
      body: body === undefined ? '' : labelled(raw ? String(body) : JSON.stringify(body), earlier),
      answer: `${describeStatus(step)}   ${printable(notes.filter(Boolean).join(', '))}`,
    };
  });
  const room = Math.max(40, width - Math.max(...rows.map(({ call }) => call.length)) - 12);
  return table(rows.map(({ call, body, answer }) => [call, shorten(body, room), answer]));
}

function comparison({ expected, received }: Occurrence, ids: MadeId[], { colors }: Style): string[] {
  if (expected === undefined && received === undefined) return [];
  const [wanted = '', got = ''] = [expected, received].map((value) =>
    labelled(JSON.stringify(value) ?? 'nothing', ids),
  );
  // Two long values are cut so that their first difference shows.
  let same = 0;
  while (same < wanted.length && wanted[same] === got[same]) same++;
  const from = same > VALUE_WIDTH / 2 && Math.max(wanted.length, got.length) > VALUE_WIDTH ? same - 40 : 0;
  const cut = (text: string) => shorten(printable(from ? `…${text.slice(from)}` : text), VALUE_WIDTH);
  return [expected === undefined ? '' : `expected ${colors.green(cut(wanted))}`, `received ${colors.red(cut(got))}`];
}

function others(also: Occurrence[]): string[] {
  const lines = also.slice(0, OTHERS_SHOWN).map(({ operation, message, steps }) => {
    const where = message.includes(operation) ? '' : ` on ${operation}`;
    return `Also${where}: ${shorten(labelled(message, madeIds(steps)), 160)}`;
  });
  const rest = also.slice(OTHERS_SHOWN);
  const where = [...new Set(rest.map(({ operation }) => operation))].join(', ');
  return rest.length > 0 ? [...lines, `And ${count(rest.length, 'more case')}, on ${where}.`] : lines;
}

function labelled(text: string, ids: MadeId[]): string {
  return printable(withLabels(splitText(text, ids)));
}
