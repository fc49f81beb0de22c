import type { Operation } from '../contract/contract.ts';
import { isObject, type JsonObject, valueAt } from '../contract/json.ts';
import { fieldsOf } from '../contract/shape.ts';
import type { Exchange } from '../engine/exchange.ts';
import { mangling } from '../engine/mangling.ts';
import type { Rule } from '../engine/rule.ts';
import { written } from '../engine/shared-rules.ts';
import { sentIn } from '../resources/inputs.ts';
import { marksIn, oneOf } from '../resources/names.ts';
import { coreOf, recordIn, recordOf } from '../resources/records.ts';
import type { List, Resource } from '../resources/resource.ts';
import type { Scope, Thing } from '../resources/scope.ts';
import { checkUpdateTime, numberGiven, type Stamp, stampIn } from './bookkeeping.ts';
import { shows } from './compare.ts';
import type { Habits } from './habits.ts';
import { identityOf, rowsShowing, type Walk, walkList } from './list-reader.ts';
import { expectations, type Laws, lawsOf } from './rules.ts';
import { isMarkedRemoved, isNormalised, isPlace, mayGetDefault } from './tolerances.ts';

const mostWalks = 3;

interface Field {
  value: unknown;
  /** The write that named it, if one did. */
  by?: Exchange;
  /** The write whose answer showed it, if that did not name it. */
  toldBy?: Exchange;
  /** The server may put another value in its place, but must not keep this earlier one. */
  replaces?: unknown;
}

/** What one thing should look like. */
export interface Entry {
  thing: Thing;
  fields: Map<string, Field>;
  /** The request that removed it. */
  removedBy?: Exchange;
  /** Set after a change that may hide it by design, to the reads and lists that have shown it since. */
  shownBy?: Set<Operation>;
  stamp?: Stamp;
}

/** The model of some things of one resource. It holds every view of them to what was written. */
export class Mirror {
  readonly entries = new Map<number, Entry>();
  readonly scope: Scope;
  readonly resource: Resource;
  readonly habits: Habits;
  readonly laws: Laws;
  /** The latest request that may have changed anything. */
  last: Exchange | undefined;
  /** The rule that an unasked change would break just now. */
  #quiet: Rule;
  /** Every value that has been written, as JSON. */
  readonly #written = new Set<string>();

  constructor(scope: Scope, resource: Resource, habits: Habits) {
    this.scope = scope;
    this.resource = resource;
    this.habits = habits;
    this.laws = lawsOf(resource);
    this.#quiet = this.laws.onlyNamed;
  }

  /** Notes a request that should have changed nothing of the things, or nothing but what `wrote` is told. */
  saw(answer: Exchange, rule = this.laws.onlyNamed): void {
    this.last = answer;
    this.#quiet = rule;
  }

  /** Takes on what an accepted write sent, and holds its answer to that. */
  wrote(entry: Entry, answer: Exchange): void {
    const { operation, call } = answer;
    const sent = sentIn({ operation, call });
    const kept = this.habits.kept.get(operation) ?? [];
    const isMap = kept.some(({ location }) => location === 'body');
    const before = new Map(entry.fields);
    this.saw(answer);
    // A PUT replaces the whole: a map loses its other keys, and of other fields nothing is known.
    for (const name of operation.method === 'PUT' ? [...entry.fields.keys()] : []) {
      if (isMap) entry.fields.set(name, { value: undefined, by: answer });
      else if (name !== this.resource.states?.field) entry.fields.delete(name);
    }
    for (const [sentAs, value] of Object.entries(sent)) {
      const input = kept.find((one) => one.name === sentAs);
      const name = this.habits.shownAs.get(sentAs) ?? sentAs;
      const earlier = before.get(name);
      entry.fields.delete(name);
      this.#written.add(JSON.stringify(value));
      // Null may mean "leave it".
      if (value === null || !(isMap || input)) continue;
      const isDefault = value === this.habits.defaults[name];
      if (this.resource.declared || isDefault || !mayGetDefault(input, value, operation.method))
        entry.fields.set(name, { value, by: answer });
      else if (value === 0 && earlier?.by && earlier.value)
        entry.fields.set(name, { value, by: answer, replaces: earlier.value });
    }
    const record = recordIn(answer);
    const isOwn = coreOf(recordOf(operation)?.schema) === coreOf(this.resource.record);
    if (!record || !isOwn) return;
    for (const { name } of [...this.habits.kept.values()].flat()) {
      if (!entry.fields.has(name) && !(name in sent) && name in record)
        entry.fields.set(name, { value: record[name], toldBy: answer });
    }
    this.#compare(entry, record, answer, true);
    const stamp = stampIn(this.resource, record, answer);
    const hasChanged = [...entry.fields].some(
      ([name, { value, by }]) => by === answer && before.has(name) && !shows(before.get(name)?.value, value, true),
    );
    if (stamp && entry.stamp && hasChanged) checkUpdateTime(this.scope.t, answer, entry.stamp, stamp);
    entry.stamp = stamp;
  }

  /** Something has happened to a thing that may, by design, take it out of sight. */
  mayHide(entry: Entry): void {
    if (!this.resource.declared) entry.shownBy = new Set();
  }

  /** Reads a thing, and the lists that hold it and the others. */
  verify(entry?: Entry): Promise<void> {
    return this.scope.t.probe('verify', () => this.readAll(entry));
  }

  /** The same, as steps that a shorter sequence cannot leave out. */
  async readAll(entry?: Entry): Promise<void> {
    if (entry) await this.read(entry);
    const [any] = this.entries.values();
    for (const list of any ? this.habits.lists.slice(0, entry ? 1 : 2) : [])
      await this.#list(list, entry ?? (any as Entry));
  }

  async read(entry: Entry): Promise<void> {
    const { scope, resource, laws } = this;
    const { t, model } = scope;
    const { read, name } = resource;
    if (!read || model.withheld(read)) return;
    const answer = await scope.about(entry.thing).call(read, {}, entry.removedBy && { about: 'deleted' });
    const { ok, status } = answer;
    // What crashes a thing's read would crash its list too.
    if (status >= 500) return void this.entries.clear();
    if (entry.removedBy) {
      const holds = !ok || isMarkedRemoved(entry.thing.record, recordIn(answer));
      const message = `${read.id} still shows ${oneOf(name)} after ${entry.removedBy.operation.id}.`;
      if (!t.check(laws.gone, holds, { message, operation: entry.removedBy.operation.id }) || ok) this.drop(entry);
    } else if (ok) {
      entry.shownBy?.add(read);
      this.#compare(entry, recordIn(answer) ?? {}, answer, false);
    } else if ([404, 410].includes(status)) {
      const isNew = this.last !== undefined && entry.thing.exchanges.includes(this.last);
      // With a key that was only inferred, the read may be asking for the wrong thing.
      const isSure =
        resource.declared || this.habits.isReadable || resource.key.every(({ fields }) => /id$/i.test(fields[0] ?? ''));
      const message = `${read.id} answered ${status} for ${oneOf(name)} that was ${isNew ? 'just made' : 'not removed'}.`;
      if (isSure && entry.shownBy?.size !== 0)
        t.check(isNew ? laws.readsBack : this.#quiet, false, { message, operation: this.last?.operation.id });
      this.drop(entry);
    }
  }

  drop(entry: Entry): void {
    for (const [slot, one] of this.entries) if (one === entry) this.entries.delete(slot);
  }

  async #list(list: List, about: Entry): Promise<void> {
    const walk = await this.#walk(list, about);
    if (!walk) return;
    const before = this.scope.t.violations.length;
    for (const entry of [...this.entries.values()]) this.#find(entry, list.operation, walk);
    if (walk.whole && walk.pages.length === 1 && this.scope.t.violations.length === before) this.#tally(list, walk);
  }

  /** Holds a whole list to its total, and to the number that the latest create was given. */
  #tally({ operation: { id } }: List, { rows, pages }: Walk): void {
    const { scope, laws, last, habits, resource } = this;
    const total = pages[0]?.total;
    const message = `${id} gives a total of ${total} for a list of ${rows.length}.`;
    if (total !== undefined)
      scope.t.check(laws.totals, total === rows.length, {
        message,
        operation: id,
        expected: rows.length,
        received: total,
      });
    const number =
      last?.ok && resource.creates.includes(last.operation) ? numberGiven(last, habits.numbers) : undefined;
    if (number === undefined || !resource.parent) return;
    const numbers = rows.map((row) => valueAt(row, [habits.numbers ?? '']));
    const isTaken = numbers.filter((one) => one === number).length > 1;
    // A server may make room at a taken position, which then shows as the new thing coming before an older one.
    const isAhead =
      habits.numbers === 'position' && Number(number) > 0 && numbers.some((one) => Number(one) > Number(number));
    scope.t.check(laws.numbered, !isTaken && !isAhead, {
      message: `${last?.operation.id} gave ${oneOf(resource.name)} the ${habits.numbers} that another ${isTaken ? 'has' : 'had'}.`,
      operation: last?.operation.id,
      received: numbers,
    });
  }

  /** While others remove things, a row can slip to a page that has been read. The list is then read again. */
  async #walk(list: List, about: Entry): Promise<Walk | undefined> {
    const { trail } = this.scope.t;
    const sought = [...this.entries.values()].filter(({ removedBy }) => !removedBy);
    for (let tries = 1; ; tries++) {
      const { value: walk, exchanges } = await trail.aside(() =>
        walkList(this.scope.about(about.thing), list, { withEnd: true }),
      );
      const mayHaveSlipped =
        walk?.whole && walk.pages.length > 1 && sought.some(({ thing }) => rowsShowing(thing, walk.rows)?.length === 0);
      if (mayHaveSlipped && tries < mostWalks) continue;
      trail.cite(exchanges);
      return walk;
    }
  }

  /** Holds a list to one thing: it has it once and as it was written, or not at all if it was removed. */
  #find(entry: Entry, operation: Operation, walk: Walk): void {
    const { scope, resource, laws } = this;
    const { thing, removedBy, shownBy } = entry;
    const { id } = operation;
    const rows = rowsShowing(thing, walk.rows);
    if (!rows) return;
    const [row] = rows;
    if (removedBy) {
      const holds = !row || isMarkedRemoved(thing.record, row);
      const message = `${id} still lists ${oneOf(resource.name)} after ${removedBy.operation.id}.`;
      if (!scope.t.check(laws.gone, holds, { message, operation: id, received: row })) this.drop(entry);
      return;
    }
    // Rows move from page to page while others write.
    const isExcused = row ? walk.pages.length > 1 : !walk.whole || shownBy?.has(operation) === false;
    const { last } = this;
    if (!row && !isExcused && last?.ok && last.operation === resource.remove) {
      const message = `After ${last.operation.id}, ${id} no longer lists another ${resource.name}.`;
      scope.t.check(laws.onlyNamed, false, { message, operation: last.operation.id });
      this.drop(entry);
      return;
    }
    const holds = scope.t.check(laws.listed, rows.length === 1 || isExcused, {
      message: `${id} lists ${oneOf(resource.name)} ${row ? `${rows.length} times` : 'not at all'}.`,
      operation: id,
      expected: identityOf(resource, thing.record),
      received: walk.rows.map((one) => identityOf(resource, one)),
    });
    const page = walk.pages.find((one) => one.rows.includes(row));
    if (!holds) this.drop(entry);
    else if (page && isObject(row)) {
      shownBy?.add(operation);
      this.#compare(entry, row, page.answer, true);
    }
  }

  /** Holds one view of a thing to the model. A field that differs leaves the model, so that one fault is told once. */
  #compare(entry: Entry, record: JsonObject, answer: Exchange, mayOmit: boolean): void {
    const { scope, resource, laws, last } = this;
    const lenient = !resource.declared;
    const described = fieldsOf(resource.record).map(({ name }) => name);
    for (const [name, { value, by, toldBy, replaces }] of entry.fields) {
      const shown = Object.hasOwn(record, name) ? record[name] : undefined;
      if (shown === undefined && described.length > 0 && (mayOmit || !described.includes(name))) continue;
      const isNamed = by !== undefined && by === last;
      if (lenient && !isNamed && isPlace(name, value)) continue;
      const ownRule = name === resource.states?.field ? laws.states : laws.readsBack;
      const rule = isNamed ? ownRule : toldBy !== undefined && toldBy === last ? laws.readsBack : this.#quiet;
      const isReplaced = replaces !== undefined && shown !== replaces;
      if (shows(value, shown, lenient)) {
        scope.t.pass(rule, last?.operation.id);
        continue;
      }
      entry.fields.delete(name);
      if (lenient && isNamed && (isReplaced || isNormalised(name, value, shown)))
        scope.t.pass(rule, last?.operation.id);
      else this.#report(rule, { name, value, shown, isNamed }, answer);
    }
  }

  #report(rule: Rule, { name, value, shown, isNamed }: Mismatch, answer: Exchange): void {
    const { scope, resource, last } = this;
    const operation = last?.operation.id;
    // Marks and generated texts look alike, but an earlier write's value is not this one's in a damaged form.
    const isSameWrite =
      !this.#written.has(JSON.stringify(shown)) &&
      marksIn(shown).every((mark) => marksIn(value).includes(mark.toLowerCase()));
    const kind = isNamed && isSameWrite ? mangling(value, shown) : undefined;
    const altered = kind && (resource.declared ? written[kind] : expectations.textKept);
    const where = answer === last ? 'its answer' : answer.operation.id;
    const message = isNamed
      ? `${operation} was to set ${name}, and ${where} shows ${kind ? 'it altered' : 'something else'}.`
      : `After ${operation}${last?.ok ? '' : ` answered ${last?.status}`}, ${where} shows a change in ${name} that nobody asked for.`;
    scope.t.check(altered ?? rule, false, {
      message,
      operation,
      inPlaceOf: altered && { rule },
      expected: { [name]: value },
      received: { [name]: shown },
      path: [name],
    });
  }
}

interface Mismatch {
  name: string;
  value: unknown;
  shown: unknown;
  /** The latest write named the field. */
  isNamed: boolean;
}
