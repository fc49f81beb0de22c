import type { Operation, Schema } from '../../contract/contract.ts';
import { isObject } from '../../contract/json.ts';
import { responseKey } from '../../contract/responses.ts';
import type { Api } from '../../engine/api.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { Halt } from '../../engine/halt.ts';
import { type FieldPath, holdersOf, locationOf, lostFields } from './field-changes.ts';

/** How one operation's answers have changed. A field's path starts with `body`, or with `events`. */
export class AnswerChanges {
  readonly #before: Operation;
  readonly #after: Operation;
  readonly #hints: Api['fields'];
  readonly #lost = new Map<string, FieldPath[]>();

  constructor(before: Operation, after: Operation, hints: Api['fields']) {
    this.#hints = hints;
    this.#before = before;
    this.#after = after;
  }

  /** The fields that are gone from any successful answer. */
  get lost(): FieldPath[] {
    const successes = Object.keys(this.#after.responses).filter((status) => /^2\d\d$/.test(status));
    return successes.flatMap((status) => this.lostIn({ status: Number(status), ok: true }));
  }

  lostIn({ status, ok }: Pick<Exchange, 'status' | 'ok'>): FieldPath[] {
    const known = this.#lost.get(`${status} ${ok}`);
    if (known) return known;
    const parts: [RegExp, FieldPath][] = [
      [/json/, ['body']],
      [/event-stream/, ['events', '[]', 'json']],
    ];
    const lost = parts.flatMap(([type, path]) => {
      const [older, newer] = [this.#before, this.#after].map((one) => schemasOf(one, status, ok, type));
      return older?.length && newer ? lostFields(older, newer, true, path) : [];
    });
    // A list whose items are no longer what they were is of no use as a whole.
    const fields = lost.map((path) => path.slice(0, path.findLastIndex((step) => step !== '[]') + 1));
    this.#lost.set(`${status} ${ok}`, fields);
    return fields;
  }

  /** Whether only the newer version documents an answer's status. */
  isNew({ status }: Exchange): boolean {
    return status in this.#after.responses && !(status in this.#before.responses);
  }

  /** A copy of an answer in which each field that is gone ends whichever scenario reads it. */
  guarded(exchange: Exchange): Exchange {
    const lost = this.lostIn(exchange);
    if (lost.length === 0) return exchange;
    const view = { ...exchange, body: copy(exchange.body), events: copy(exchange.events) } as Exchange;
    for (const path of lost) {
      // Scenarios note the label of each thing that they make, and most never look at it again.
      const hint = this.#hints[`body.${path.at(-1)}`];
      const isLabel = hint?.always && !hint.value;
      const get = (): undefined => {
        if (!isLabel) throw this.halt(path);
      };
      for (const holder of holdersOf(view, path))
        Object.defineProperty(holder, path.at(-1) as string, { get, enumerable: false, configurable: true });
    }
    return view;
  }

  halt(path: FieldPath, midway = true): Halt {
    const reason = `In this version, the answer of ${this.#before.id} no longer has ${nameOf(path)} as the pack knows it.`;
    return new Halt('skipped', reason, { midway });
  }
}

export const nameOf = (path: FieldPath): string => locationOf(path).replace('events[].json', 'event');

/** `undefined` if the answer is not documented at all. A success under another number is the same success. */
function schemasOf(operation: Operation, status: number, ok: boolean, type: RegExp): Schema[] | undefined {
  const success = ok ? Object.keys(operation.responses).find((key) => key.startsWith('2')) : undefined;
  const own = responseKey(operation, status, ok);
  const response = operation.responses[(own === 'default' ? (success ?? own) : (own ?? success)) ?? ''];
  const media = response && Object.entries(response.content ?? {});
  return media?.flatMap(([name, { schema }]) => (type.test(name) && schema ? [schema] : []));
}

/** Not `structuredClone`, since a part that broke its schema is a symbol. */
function copy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copy);
  return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, one]) => [key, copy(one)])) : value;
}
