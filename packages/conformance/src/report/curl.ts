import { fromPointer } from '../contract/json.ts';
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
  const commands = steps.map((step, index) => {
    const earlier = ids.filter((made) => made.step < index);
    return command(step, url, earlier, use);
  });

  return steps.flatMap((step, index) => {
    const answer = `answer${index + 1}`;
    const captures = [...variables]
      .filter(([, { made }]) => made.step === index)
      .map(([name, { made, form }]) => `${name}=$(printf %s "$${answer}" | ${extraction(step, made, form)})`);
    const inBurst = step.burst !== undefined;
    const lines =
      captures.length > 0
        ? [`${answer}=$(${commands[index]}); printf '%s\\n' "$${answer}"`, ...captures]
        : [`${commands[index]}${inBurst ? ' &' : ''}`];
    return inBurst && steps[index + 1]?.burst !== step.burst ? [...lines, 'wait'] : lines;
  });
}

function command({ request }: Step, url: string, ids: MadeId[], use: Use): string {
  const { method, path, headers, body, raw } = request;
  const word = (pieces: Piece[], form: Form) =>
    pieces.map((piece) => (typeof piece === 'string' ? withSecrets(piece) : use(piece, form))).join('') || "''";
  const [start, ...rest] = splitPath(path, ids);
  const words = [
    "curl -gsS -w '%{stderr} %{http_code}\\n'",
    method === 'HEAD' ? '-I' : `-X ${quote(method)}`,
    word([`${url}${start}`, ...rest], 'path'),
    // `name;` sends an empty header, and `name:` stops curl from adding its own.
    ...Object.entries(headers).map(([name, value]) => `-H ${withSecrets(value ? `${name}: ${value}` : `${name};`)}`),
    ...(body !== undefined && !('content-type' in headers) ? ['-H content-type:'] : []),
  ];
  if (body === undefined) return words.join(' ');

  const text = raw ? String(body) : printable(JSON.stringify(body));
  const parts = text.split('\0').map((part) => word(splitText(part, ids), 'json'));
  if (parts.length === 1 && text.length < MAX_ARGUMENT) return `${words.join(' ')} --data-raw ${parts[0]}`;
  // No argument can hold U+0000, but printf can write it.
  return `printf '${parts.map(() => '%s').join('\\0')}' ${parts.join(' ')} | ${words.join(' ')} --data-binary @-`;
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
