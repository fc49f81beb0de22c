import { createHash } from 'node:crypto';
import { stringsIn, valueAt } from '../contract/json.ts';
import type { Call } from '../engine/exchange.ts';
import type { Create } from './journal-format.ts';

/** A row of a list that the ledger does not know. */
export interface Stranger {
  id: string;
  label: unknown;
  /** When it was made, by the server's clock. */
  createdAt: number;
  tenant?: number;
}

/** How long after it was sent a create with no mark may have taken effect, and still be recognised. */
const landsWithinMs = 5000;
/** How long around that time a row that looks the same is worth a mention. */
const nearMs = 60_000;

const markIn = (value: unknown): string | undefined =>
  typeof value === 'string' ? /turnwise-[0-9a-f]{6}-[0-9a-z]{3,}/.exec(value)?.[0] : undefined;

/** A label that is absent, null or empty may be shown as any of the three, and a number as text. */
const digestOf = (label: unknown): string =>
  createHash('sha256')
    .update(typeof label === 'string' ? label : label === undefined || label === null ? '' : JSON.stringify(label))
    .digest('hex')
    .slice(0, 16);

/** What will tell a create's thing from all others in a list whose rows show the field `labelField`. */
export function cluesTo(
  call: Call,
  labelField: string | undefined,
  serverTimes: { runAt?: number; sentAt?: number },
): Pick<Create, 'mark' | 'label' | 'unmarked'> {
  // The fields may be inside an envelope, or in a list of one thing.
  const holders = [call.body, ...(typeof call.body === 'object' ? Object.values(call.body ?? {}) : [])];
  const labels = labelField ? holders.map((holder) => valueAt(holder, [labelField])) : [];
  const label = labels[0] === undefined ? labels.find(markIn) : labels[0];
  const mark = markIn(label) ?? [...stringsIn(call.body)].map(([text]) => markIn(text)).find(Boolean);
  if (!labelField) return { mark };
  if (markIn(label)) return { mark, label: digestOf(label) };
  const valid = !call.invalid && call.rawBody === undefined && call.about !== 'credentials';
  return { mark, label: digestOf(label), unmarked: { valid, ...serverTimes } };
}

/** A server may give whole seconds. A row with no time that can be read is never ruled out by it. */
const isBefore = ({ createdAt }: Stranger, time: number): boolean =>
  createdAt + (createdAt % 1000 === 0 ? 999 : 0) < time;

/**
 * Sorts out the rows that a create may have made. A mark is unique to one request, so a row with the very label is
 * `ours`. Some creates test a label that is left out or empty. Such a one is `likely` to have made a row only if that
 * looks the same, was made just then, and nobody else has made anything since the run began: each new row must have
 * one of the `hopeful` creates to itself. Other rows that look the same are `possible`.
 */
export function recognise(
  create: Create,
  rows: Stranger[],
  hopeful: Create[],
): { ours: Stranger[]; likely?: Stranger; possible: Stranger[] } {
  const { kind, caller, mark, label, unmarked } = create;
  const alike = (row: Stranger): boolean => digestOf(row.label) === label;
  if (!unmarked) {
    const marked = rows.filter((row) => mark !== undefined && markIn(row.label) === mark);
    return { ours: marked.filter(alike), possible: marked.filter((row) => !alike(row)) };
  }
  const { runAt, sentAt } = unmarked;
  if (runAt === undefined || sentAt === undefined) return { ours: [], possible: rows.filter(alike) };
  const recent = rows
    .filter((row) => !markIn(row.label) && !isBefore(row, runAt) && !(row.createdAt > sentAt + nearMs))
    .sort((a, b) => a.createdAt - b.createdAt);
  const makers = new Map<Create, Stranger>();
  for (const row of recent) {
    const maker = hopeful.find(
      (other) => other.kind === kind && other.caller.tenant === caller.tenant && !makers.has(other) && fits(other, row),
    );
    if (maker) makers.set(maker, row);
  }
  if (makers.size === recent.length) return { ours: [], likely: makers.get(create), possible: [] };
  return { ours: [], possible: recent.filter((row) => alike(row) && !isBefore(row, sentAt - nearMs)) };
}

function fits({ label, unmarked }: Create, row: Stranger): boolean {
  const { valid, sentAt } = unmarked ?? {};
  if (!valid || sentAt === undefined || digestOf(row.label) !== label) return false;
  return !isBefore(row, sentAt) && row.createdAt <= sentAt + landsWithinMs;
}
