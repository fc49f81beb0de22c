import { isObject, type JsonObject } from '../contract/json.ts';
import { fieldsOf } from '../contract/shape.ts';
import type { Exchange } from '../engine/exchange.ts';
import { mangling } from '../engine/mangling.ts';
import type { Rule } from '../engine/rule.ts';
import { written } from '../engine/shared-rules.ts';
import { sentIn } from '../resources/inputs.ts';
import { hasWord, marksIn, oneOf } from '../resources/names.ts';
import { coreOf, recordIn, recordOf } from '../resources/records.ts';
import type { List, Resource } from '../resources/resource.ts';
import type { Scope, Thing } from '../resources/scope.ts';
import { isEmpty, shows } from './compare.ts';
import type { Habits } from './habits.ts';
import { identityOf, rowsShowing, walkList } from './list-reader.ts';
import { expectations, type Laws, lawsOf } from './rules.ts';

/** What one thing should look like. */
export interface Entry {
  thing: Thing;
  /** By field: its value, and the write that named it, if one did. */
  fields: Map<string, { value: unknown; by?: Exchange }>;
  /** The request that removed it. */
  removedBy?: Exchange;
  /** Something has happened to it that may, by design, take it out of a list. */
  mayBeHidden?: boolean;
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
    const sent = sentIn(call);
    const kept = this.habits.kept.get(operation) ?? [];
    const isMap = kept.some(({ location }) => location === 'body');
    this.saw(answer);
    // A PUT replaces the whole: a map loses its other keys, and of other fields nothing is known.
    for (const name of operation.method === 'PUT' ? [...entry.fields.keys()] : []) {
      if (isMap) entry.fields.set(name, { value: undefined, by: answer });
      else if (name !== this.resource.states?.field) entry.fields.delete(name);
    }
    for (const [name, value] of Object.entries(sent)) {
      const isKept = (isMap || kept.some((input) => input.name === name)) && this.#isClaim(value, operation.method);
      if (isKept) entry.fields.set(name, { value, by: answer });
      else entry.fields.delete(name);
    }
    const record = recordIn(answer);
    const isOwn = coreOf(recordOf(operation)?.schema) === coreOf(this.resource.record);
    if (!record || !isOwn) return;
    for (const { name } of [...this.habits.kept.values()].flat()) {
      if (!entry.fields.has(name) && !(name in sent) && name in record) entry.fields.set(name, { value: record[name] });
    }
    this.#compare(entry, record, answer, true);
  }

  /** Null may mean "leave it", and a server may put its default in place of a number that is not positive. */
  #isClaim(value: unknown, method: string): boolean {
    if (value === null) return false;
    return (
      this.resource.declared || !((typeof value === 'number' && value <= 0) || (method === 'POST' && isEmpty(value)))
    );
  }

  /** Reads a thing, and the lists that hold it and the others. */
  async verify(entry?: Entry): Promise<void> {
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
      const holds = !ok || (!resource.declared && isMarkedRemoved(entry.thing.record, recordIn(answer)));
      const message = `${read.id} still shows ${oneOf(name)} after ${entry.removedBy.operation.id}.`;
      if (!t.check(laws.gone, holds, { message, operation: entry.removedBy.operation.id }) || ok) this.drop(entry);
    } else if (ok) this.#compare(entry, recordIn(answer) ?? {}, answer, false);
    else if ([404, 410].includes(status)) {
      const isNew = this.last !== undefined && entry.thing.exchanges.includes(this.last);
      // With a key that was only inferred, the read may be asking for the wrong thing.
      const isSure = resource.declared || !isNew || resource.key.every(({ fields }) => /id$/i.test(fields[0] ?? ''));
      const message = `${read.id} answered ${status} for ${oneOf(name)} that was ${isNew ? 'just made' : 'not removed'}.`;
      if (isSure && (resource.declared || !entry.mayBeHidden))
        t.check(isNew ? laws.readsBack : this.#quiet, false, { message, operation: this.last?.operation.id });
      this.drop(entry);
    }
  }

  drop(entry: Entry): void {
    for (const [slot, one] of this.entries) if (one === entry) this.entries.delete(slot);
  }

  async #list(list: List, about: Entry): Promise<void> {
    const { scope, resource, laws } = this;
    const { id } = list.operation;
    const walk = await walkList(scope.about(about.thing), list);
    const ids = walk?.rows.map((row) => identityOf(resource, row)) ?? [];
    for (const entry of walk ? [...this.entries.values()] : []) {
      const rows = rowsShowing(entry.thing, walk?.rows ?? []);
      if (!rows || !walk) continue;
      const [row] = rows;
      if (entry.removedBy) {
        const holds = !row || (!resource.declared && isMarkedRemoved(entry.thing.record, row));
        const message = `${id} still lists ${oneOf(resource.name)} after ${entry.removedBy.operation.id}.`;
        if (!scope.t.check(laws.gone, holds, { message, operation: id, received: row })) this.drop(entry);
        continue;
      }
      const isExcused = !walk.whole || (entry.mayBeHidden === true && !resource.declared);
      const message = `${id} lists ${oneOf(resource.name)} ${rows.length === 0 ? 'not at all' : `${rows.length} times`}.`;
      const problem = { message, operation: id, expected: identityOf(resource, entry.thing.record), received: ids };
      // Rows move from page to page while others write.
      if (
        !scope.t.check(
          laws.listed,
          rows.length === 1 || (rows.length === 0 ? isExcused : walk.pages.length > 1),
          problem,
        )
      )
        this.drop(entry);
      else if (isObject(row)) this.#compare(entry, row, (walk.pages[0] as { answer: Exchange }).answer, true);
    }
  }

  /** After a mismatch the model takes on what was shown, so that one fault is told once. */
  #compare(entry: Entry, record: JsonObject, answer: Exchange, mayOmit: boolean): void {
    const { scope, resource, laws, last } = this;
    const described = fieldsOf(resource.record).map(({ name }) => name);
    for (const [name, { value, by }] of entry.fields) {
      const shown = Object.hasOwn(record, name) ? record[name] : undefined;
      if (shown === undefined && described.length > 0 && (mayOmit || !described.includes(name))) continue;
      const isNamed = by !== undefined && by === last;
      // A place in a row moves when a sibling takes it.
      if (
        !isNamed &&
        typeof value === 'number' &&
        hasWord(name, /^(priority|position|order|rank|index|sequence)$/) &&
        !resource.declared
      )
        continue;
      const rule = name === resource.states?.field && isNamed ? laws.states : isNamed ? laws.readsBack : this.#quiet;
      if (
        shows(value, shown, !resource.declared) ||
        (!resource.declared && isNamed && isNormalised(name, value, shown))
      ) {
        scope.t.pass(rule, last?.operation.id);
        if (isNamed && !shows(value, shown, true)) entry.fields.delete(name);
        continue;
      }
      const operation = last?.operation.id;
      // Marks look alike, but another one is another write's.
      const isSameWrite = marksIn(shown).every((mark) => marksIn(value).includes(mark.toLowerCase()));
      const kind = isNamed && isSameWrite ? mangling(value, shown) : undefined;
      const where = answer === last ? 'its answer' : answer.operation.id;
      const message = isNamed
        ? `${operation} was to set ${name}, and ${where} shows ${kind ? 'it altered' : 'something else'}.`
        : `After ${operation}${last?.ok ? '' : ` answered ${last?.status}`}, ${where} shows a change in ${name} that nobody asked for.`;
      const altered = kind && (resource.declared ? written[kind] : expectations.textKept);
      const inPlaceOf = altered && { rule };
      scope.t.check(altered ?? rule, false, {
        message,
        operation,
        inPlaceOf,
        expected: { [name]: value },
        received: { [name]: shown },
        path: [name],
      });
      // Two views that disagree would otherwise take turns at being wrong.
      entry.fields.delete(name);
    }
  }
}

/** A server may keep a removed thing, as long as it shows it as removed. */
function isMarkedRemoved(before: JsonObject, after: unknown): boolean {
  return Object.entries(isObject(after) ? after : {}).some(
    ([name, value]) =>
      (hasWord(name, /^(deleted|removed|archived|trashed|active|enabled)$/) &&
        Boolean(value) !== Boolean(before[name])) ||
      (hasWord(name, /^(status|state)$/) &&
        /delet|remov|archiv|cancel|inactive|revok|trash|terminat|disabl/i.test(String(value))),
  );
}

/** Names and tags are often made into slugs, and other numbers into the nearest that the server supports. */
function isNormalised(name: string, value: unknown, shown: unknown): boolean {
  if (typeof value === 'number' && typeof shown === 'number')
    return (
      Math.abs(value) > 1000 && Number.isInteger(shown) && shown > 0 && shown < value && String(shown).endsWith('0')
    );
  const texts = [shown].flat();
  const isSlug = (text: unknown): boolean => typeof text === 'string' && /^[\p{Ll}\p{Lo}\p{N}._-]+$/u.test(text);
  const isRewritten = mangling(value, shown) === 'text' || Array.isArray(value);
  return (
    hasWord(name, /^(name|slug|tags?|topics?|labels?|key|code)$/) &&
    isRewritten &&
    texts.length > 0 &&
    texts.every(isSlug) &&
    ![value].flat().every(isSlug)
  );
}
