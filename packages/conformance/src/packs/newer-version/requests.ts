import type { Operation, Schema } from '../../contract/contract.ts';
import { isValid } from '../../contract/validate.ts';
import type { Api, FieldHint } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import { isMark } from '../../engine/session.ts';
import type { Trial } from '../../engine/trial.ts';
import {
  type FieldPath,
  holdersOf,
  locationOf,
  lostFields,
  type NewField,
  newFields,
  requestSchema,
} from './field-changes.ts';

type Hint = FieldHint;

/** How one operation's requests have changed. */
export class RequestChanges {
  readonly lost: FieldPath[];
  /** The new fields, each with the way to fill it if there is one. */
  readonly added: (NewField & { value: Hint['value']; known: boolean })[];
  readonly #before: Operation;
  readonly #after: Operation;
  readonly #hints: Api['fields'];

  constructor(before: Operation, after: Operation, hints: Api['fields']) {
    const [older, newer] = [[requestSchema(before)], [requestSchema(after)]];
    this.#before = before;
    this.#after = after;
    this.#hints = hints;
    this.lost = lostFields(older, newer, false);
    this.added = newFields(older, newer).map((field) => {
      const hinted = hints[locationOf(field.path)]?.value;
      return { ...field, value: hinted ?? statedValue(field), known: hinted !== undefined };
    });
  }

  /** Why the pack can make no valid request at all, if it cannot. */
  get obstacle(): string | undefined {
    const unfilled = this.added.find(({ required, value, path }) => required && !value && path.length <= 2);
    if (unfilled) return needs(unfilled.path);
    // The schema may not require a field that the pack knows to be needed.
    const needed = this.lost.map(locationOf).find((location) => {
      const hint = this.#hintAt(location);
      return hint?.always && hint.value;
    });
    return needed && `no longer takes ${needed}`;
  }

  #hintAt(location: string): Hint | undefined {
    return this.#hints[`${this.#before.id} ${location}`] ?? this.#hints[location];
  }

  /** Nothing says what a new field means, so no value is sent in it but one that is known to be right. */
  hints(): Api['fields'] {
    const entries = this.added
      .filter(({ known }) => !known)
      .flatMap(({ path, schema, required, value }): [string, Hint][] => [
        [locationOf(path), { fixed: true, value: required ? value : undefined }],
        ...locationsIn(schema, locationOf(path)).map((location): [string, Hint] => [location, { fixed: true }]),
      ]);
    return Object.fromEntries(entries.map(([location, hint]) => [`${this.#before.id} ${location}`, hint]));
  }

  /** `derived` says that the request follows from the new schema, and was not written for the old one. */
  async adapt(t: Trial, given: Call, derived: boolean): Promise<Call> {
    const { id } = this.#before;
    const parts = { query: { ...given.query }, header: { ...given.headers }, body: copy(given.body) };
    const wasValid = accepts(this.#before, parts);
    for (const path of this.lost) {
      const name = path.at(-1) as string;
      for (const holder of holdersOf(parts, path).filter((one) => one[name] !== undefined)) {
        // A label that holds only a mark says whose the thing is, and the request means the same without it.
        if (!isMark(holder[name]) || !this.#hintAt(locationOf(path))?.always)
          t.skip(`In this version, ${id} no longer takes ${locationOf(path)}.`);
        delete holder[name];
      }
    }
    for (const { path, value, required } of this.added) {
      if (!required || (derived && given.location === locationOf(path))) continue;
      for (const holder of holdersOf(parts, path)) {
        if (!value) t.skip(`In this version, ${id} ${needs(path)}.`);
        holder[path.at(-1) as string] ??= await value(t, { tenant: given.tenant ?? 0, once: (_, make) => make() });
      }
    }
    const isValidNow = accepts(this.#after, parts);
    if (wasValid && !isValidNow && !given.invalid) t.skip(`In this version, ${id} no longer takes the pack's request.`);
    if (!wasValid && isValidNow && !derived) t.skip(`In this version, ${id} takes a request that was invalid.`);
    if (given.about === 'credentials' && this.#after.secured === false && this.#before.secured !== false)
      t.skip(`In this version, ${id} needs no credential.`);
    const headers = Object.entries(parts.header).map(([name, value]) => [name, value === null ? null : String(value)]);
    return this.lost.length > 0 || this.added.some(({ required }) => required)
      ? { ...given, query: parts.query, body: parts.body, headers: Object.fromEntries(headers) }
      : given;
  }
}

const needs = (path: FieldPath): string => `needs ${locationOf(path)}, and the pack has no value for it`;

const copy = (body: unknown): unknown => (body === undefined ? body : JSON.parse(JSON.stringify(body)));

function accepts(operation: Operation, { query, body }: { query: Call['query']; body: unknown }): boolean {
  const parameters = operation.parameters.filter((parameter) => parameter.in === 'query');
  const fits = parameters.every(({ name, schema, required }) =>
    query?.[name] === undefined ? !required : isValid(schema, query[name], 'request'),
  );
  return fits && (body === undefined || !operation.body || isValid(operation.body, body, 'request'));
}

/** An example is no such value, since it may be the id of something that is not there. */
function statedValue({ schema, path }: NewField): Hint['value'] {
  const value = schema.const ?? schema.default ?? schema.enum?.[0];
  return value === undefined || path[0] === 'cookie' ? undefined : () => value;
}

function locationsIn({ properties = {}, items, additionalProperties }: Schema, at: string): string[] {
  const children: [string, Schema][] = Object.entries(properties).map(([name, child]) => [`${at}.${name}`, child]);
  if (items) children.push([`${at}[]`, items]);
  if (typeof additionalProperties === 'object') children.push([`${at}{}`, additionalProperties]);
  return children.flatMap(([location, child]) => [location, ...locationsIn(child, location)]);
}
