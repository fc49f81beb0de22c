import { randomUUID } from 'node:crypto';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { bodySchema, isPublic, type Verb } from './document.ts';
import { type Kind, kinds } from './kinds.ts';
import type { Style } from './styles.ts';

export type Fields = Record<string, any>;

export interface Row {
  kind: Kind;
  id: string;
  tenant: string;
  /** The ids in its path, before its own. */
  above: string[];
  fields: Fields;
}

/** A request, with the style of its API taken off. */
export interface Call {
  kind: Kind;
  verb: Verb;
  tenant: string | undefined;
  above: string[];
  id?: string;
  body: Fields;
  offset: number;
  limit: number;
  filter?: string;
}

export interface Result {
  status: number;
  message?: string;
  row?: Row;
  rows?: Row[];
  total?: number;
}

export const tenants = ['alice-key', 'bob-key'];

const ajv = addFormats(new Ajv2020({ strict: false }));
const validators = new Map<string, ReturnType<typeof ajv.compile>>();

/** Why a value breaks a schema, if it does. */
export function complaint(schema: object, value: unknown): string | undefined {
  const key = JSON.stringify(schema);
  const validate = validators.get(key) ?? ajv.compile(schema);
  validators.set(key, validate);
  return validate(value) ? undefined : ajv.errorsText(validate.errors);
}

const missing: Result = { status: 404, message: 'Not found.' };

/** What the API keeps, and its correct behaviour. */
export class Store {
  rows: Row[] = [];
  settings = { timezone: 'UTC' };
  private made = 0;
  readonly style: Style;

  constructor(style: Style) {
    this.style = style;
    for (const tenant of tenants) {
      const plant = (kind: Kind, above: string[], body: Fields) =>
        this.answer({ kind, verb: 'create', tenant, above, body, offset: 0, limit: 0 }).row!.id;
      const projects = Array.from({ length: 33 }, (_, n) => plant('project', [], { name: `Project ${n}` }));
      const project = projects[0]!;
      plant('comment', [project, plant('task', [project], { name: 'Task' })], { name: 'Comment' });
      for (const name of ['bug', 'a', 'string', '0', 'test'])
        plant('label', [], { name, project_id: this.shown(project) });
    }
  }

  get live(): Row[] {
    return this.rows.filter(({ fields }) => !fields.deleted_at);
  }

  shown(id: string): string | number {
    return this.style.ids === 'integer' ? Number(id) : id;
  }

  /** Answers with copies, so that a fault can change an answer and not the store. */
  answer(call: Call): Result {
    return structuredClone(this.dispatch(call));
  }

  private dispatch(call: Call): Result {
    const { kind, verb, tenant, above, id } = call;
    const open = isPublic(this.style, kind, verb);
    if (!open && !tenant) return { status: 401, message: 'Give a key.' };
    const visible = (row: Row) => row.kind === kind && (open || row.tenant === tenant) && `${row.above}` === `${above}`;
    if (
      above.length &&
      !this.live.some(
        (row) =>
          row.tenant === tenant && `${[...row.above, row.id]}` === `${above}` && row.kind === kinds[kind].above.at(-1),
      )
    )
      return missing;
    if (verb === 'list') return this.list(call, this.live.filter(visible));
    const row = (verb === 'read' ? this.rows : this.live).find((row) => visible(row) && row.id === id);
    if (verb !== 'create' && !row) return missing;
    if (verb === 'read') return { status: 200, row };
    if (verb === 'remove') return this.remove(row!);
    const message = complaint(bodySchema(this.style, kind, verb), call.body);
    if (message) return { status: 422, message };
    if (!row) return this.create(call);
    const kept = this.style.update === 'patch' ? row.fields : this.blank(kind, row.fields.project_id);
    row.fields = this.written(kind, kept, call.body);
    return { status: 200, row };
  }

  private list({ kind, filter, offset, limit }: Call, all: Row[]): Result {
    const rows = all.filter(({ fields }) => filter === undefined || fields[kinds[kind].filter!] === filter);
    if (this.style.newestFirst) rows.reverse();
    return { status: 200, rows: rows.slice(offset, offset + limit), total: rows.length };
  }

  private create({ kind, tenant, above, body }: Call): Result {
    const own = this.live.filter((row) => row.tenant === tenant);
    const project = kind === 'label' ? body.project_id : undefined;
    if (kind === 'label' && !own.some((row) => row.kind === 'project' && row.id === String(project)))
      return { status: 422, message: 'project_id names no project.' };
    const fields = this.written(kind, this.blank(kind, project), body);
    const existing = own.find((row) => row.kind === 'label' && row.fields.name === fields.name);
    if (this.style.upsert && kind === 'label' && existing) return { status: 200, row: existing };
    const slug = `${fields.name.toLowerCase().replace(/[^a-z0-9]+/g, '-')}-${++this.made}`;
    const id = { integer: String(this.made), uuid: randomUUID(), slug }[this.style.ids];
    const row = { kind, id, tenant: tenant!, above, fields };
    this.rows.push(row);
    return { status: this.style.created === 200 ? 200 : 201, row };
  }

  private remove(row: Row): Result {
    const below = (other: Row) => other.above.includes(row.id) || String(other.fields.project_id) === row.id;
    this.rows = this.rows.filter((other) => !below(other) && (other !== row || this.style.softDelete));
    row.fields.deleted_at = new Date().toISOString();
    return { status: 200, row };
  }

  private blank(kind: Kind, project: unknown): Fields {
    const defaults = Object.entries(kinds[kind].fields).map(([name, schema]) => [name, schema.default]);
    return { ...Object.fromEntries(defaults), project_id: project, ...(this.style.softDelete && { deleted_at: null }) };
  }

  private written(kind: Kind, kept: Fields, body: Fields): Fields {
    const fields = { ...kept };
    for (const [name, { writeOnly }] of Object.entries(kinds[kind].fields))
      if (name in body && !writeOnly) fields[name] = body[name];
    if (this.style.rewrites)
      Object.assign(fields, { name: fields.name.trim(), contact: fields.contact?.toLowerCase() });
    return { ...fields, name_length: fields.name.length, updated_at: new Date().toISOString() };
  }
}
