import { fromPointer } from '../contract/json.ts';
import { stepGroups } from './bursts.ts';
import { type MadeId, madeIds, type Piece, splitPath, splitText } from './made-ids.ts';
import type { Step } from './report.ts';
import { expand, quote } from './shell.ts';
import { printable } from './wording.ts';

const PLACEHOLDER = /\$\{(TURNWISE_[A-Z0-9_]+)\}/;
/** Linux refuses an argument of more than 128 KiB. */
const MAX_ARGUMENT = 30_000;
const STREAM_EVENTS = '[inputs | select(startswith("data:")) | .[5:] | (fromjson? // .)]';
/** How jq writes an id for the place where it is used. Most ids need no encoding. */
const ENCODERS = { id: '', json: ' | tostring | tojson | .[1:-1]', path: ' | @uri' };

type Form = keyof typeof ENCODERS;
type Use = (made: MadeId, form: Form) => string;

/** One request in curl's terms. `input` is a command that writes a body which no argument can hold. */
interface Transfer {
  options: string;
  input?: string;
}

/**
 * The steps as commands for bash or zsh. Each prints its body and status.
 * A step whose id is needed later keeps its answer, and jq takes the fresh id from it.
 */
export function curlLines(steps: Step[], url: string): string[] {
  const ids = madeIds(steps);
  const variables = new Map<string, { made: MadeId; form: Form }>();
  const use: Use = (made, wanted) => {
    const form = encodeURIComponent(printable(made.id)) === made.id ? 'id' : wanted;
    variables.set(form + made.label, { made, form });
    return expand(form + made.label);
  };
  const transfers = steps.map((step, index) => {
    const earlier = ids.filter((made) => made.step < index);
    return transfer(step, url, earlier, use);
  });
  /** The lines that take ids from a step's answer, which the command `print` writes. */
  const captures = (index: number, print: string): string[] =>
    [...variables]
      .filter(([, { made }]) => made.step === index)
      .map(([name, { made, form }]) => `${name}=$(${print} | ${extraction(steps[index] as Step, made, form)})`);

  function alone(index: number): string[] {
    const { options, input } = transfers[index] as Transfer;
    const command = input ? `${input} | curl ${options} --data-binary @-` : `curl ${options}`;
    const answer = `answer${index + 1}`;
    const taken = captures(index, `printf %s "$${answer}"`);
    return taken.length > 0 ? [`${answer}=$(${command}); printf '%s\\n' "$${answer}"`, ...taken] : [command];
  }

  // One curl opens all the connections at once. Processes would start milliseconds apart, and miss a narrow race.
  function together(indexes: number[]): string[] {
    const fileOf = (index: number): string => `${expand('burst')}/${index + 1}`;
    const taken = indexes.flatMap((index) => captures(index, `cat ${fileOf(index)}`));
    const parts = indexes.map((index) => {
      const { options, input } = transfers[index] as Transfer;
      return [options, input && `--data-binary @<(${input})`, taken.length > 0 && `-o ${fileOf(index)}`]
        .filter(Boolean)
        .join(' ');
    });
    const start = `curl --parallel --parallel-immediate --parallel-max ${indexes.length} --no-progress-meter`;
    const command = `${start} \\\n  ${parts.join(' --next \\\n  ')}`;
    if (taken.length === 0) return [command];
    return ['burst=$(mktemp -d)', command, `cat ${expand('burst')}/*`, ...taken, `rm -r ${expand('burst')}`];
  }

  return stepGroups(steps).flatMap((group) => (group.length > 1 ? together(group) : group.flatMap(alone)));
}

function transfer({ request }: Step, url: string, ids: MadeId[], use: Use): Transfer {
  const { method, path, headers, body, raw } = request;
  const word = (pieces: Piece[], form: Form) =>
    pieces.map((piece) => (typeof piece === 'string' ? withSecrets(piece) : use(piece, form))).join('') || "''";
  const [start, ...rest] = splitPath(path, ids);
  const options = [
    "-gsS -w '%{stderr} %{http_code}\\n'",
    method === 'HEAD' ? '-I' : `-X ${quote(method)}`,
    word([`${url}${start}`, ...rest], 'path'),
    // `name;` sends an empty header, and `name:` stops curl from adding its own.
    ...Object.entries(headers).map(
      ([name, value]) => `-H ${word(splitText(value ? `${name}: ${value}` : `${name};`, ids), 'id')}`,
    ),
    ...(body !== undefined && !('content-type' in headers) ? ['-H content-type:'] : []),
  ].join(' ');
  if (body === undefined) return { options };

  const text = raw ? String(body) : printable(JSON.stringify(body));
  const parts = text.split('\0').map((part) => word(splitText(part, ids), 'json'));
  if (parts.length === 1 && text.length < MAX_ARGUMENT) return { options: `${options} --data-raw ${parts[0]}` };
  // No argument can hold U+0000, but printf can write it.
  return { options, input: `printf '${parts.map(() => '%s').join('\\0')}' ${parts.join(' ')}` };
}

function withSecrets(text: string): string {
  return text
    .split(PLACEHOLDER)
    .map((part, index) => (index % 2 ? expand(part) : part && quote(part)))
    .join('');
}

function extraction({ response }: Step, { pointer }: MadeId, form: Form): string {
  const keys = fromPointer(pointer).map((key) =>
    /^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${/^\d+$/.test(key) ? key : JSON.stringify(key)}]`,
  );
  const filter = `.${keys.join('').replace(/^\./, '')} // empty${ENCODERS[form]}`;
  const streamed = response.headers['content-type']?.includes('text/event-stream');
  return streamed ? `jq -nrR ${quote(`${STREAM_EVENTS} | ${filter}`)}` : `jq -r ${quote(filter)}`;
}
