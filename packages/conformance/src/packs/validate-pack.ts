import { UserError, validateData } from '@turnwise/files';
import { z } from 'zod';
import { isObject } from '../contract/json.ts';
import { lawIds } from '../laws/rules.ts';
import { harms } from '../report/report.ts';
import type { Pack } from './pack.ts';

const name = z.string().min(1);
const names = z.union([name, z.array(name).min(1)], 'This must be a name, or a list of names.');
const fields = z.record(z.string(), z.unknown());

const paging = z.strictObject({
  by: z.enum(['offset', 'page', 'cursor']),
  position: name,
  limit: name.optional(),
  first: z.int().min(0).optional(),
  next: name.optional(),
  defaultLimit: z.int().min(1).optional(),
});

const list = z.strictObject({
  operation: name,
  rows: z.string().optional(),
  total: name.optional(),
  paging: paging.optional(),
  filters: z.record(name, name).optional(),
  order: z.enum(['oldest-first', 'newest-first']).optional(),
});

const transition = z.strictObject({ operation: name, from: names, to: name.optional(), body: fields.optional() });

const code = (example: string) =>
  z.custom((value) => typeof value === 'function', `This must be a function: ${example}.`);
const asyncCallback = code('see docs/packs-in-depth.md').optional();
const atOnce = (example: string) =>
  code(example).refine(
    (value) => (value as object | undefined)?.constructor?.name !== 'AsyncFunction',
    'This cannot be async, since nothing waits for it.',
  );
const callback = atOnce('see docs/packs-in-depth.md').optional();
const flag = z.boolean().optional();
const statuses = z.array(z.int().min(100).max(599));
const labels = z.array(name).optional();
/** It is a rule's id by the time that it is checked. */
const ruleRef = z.string('This must be a rule, as defineRule gave it.');

const resource = z.strictObject({
  laws: z.partialRecord(z.enum(lawIds), ruleRef).optional(),
  parent: name.optional(),
  create: name.optional(),
  read: name.optional(),
  update: names.optional(),
  remove: name.optional(),
  // A union would hide a misspelt key behind "invalid input".
  list: z.preprocess((given) => (typeof given === 'string' ? { operation: given } : given), list).optional(),
  id: z.union([name, z.record(name, name)], 'This must be a field, or a field for each path parameter.').optional(),
  ignore: z.array(name).optional(),
  shared: z.boolean().optional(),
  states: z.strictObject({ field: name, initial: name, transitions: z.array(transition) }).optional(),
});

const id = z.string().regex(/^[\w.-]+(\/[\w.-]+)*$/, 'Use letters, digits, "-" and "/", as in "tags/patch-merges".');

const check = z.strictObject({
  id,
  given: z.record(name, z.literal(true, 'This must be bodyOf(…), text() or another fast-check arbitrary.')).optional(),
  cases: z.int().min(1).optional(),
  also: z.array(ruleRef).optional(),
  alone: z.enum(['first', 'last']).optional(),
  check: code('async check({ api, expect }) { … }').optional(),
  onAnswer: callback,
});

const rule = check.extend({
  promise: name,
  severity: z.enum(['error', 'warning']).optional(),
  harm: z.enum(['leak', ...harms]).optional(),
  operation: names.optional(),
  pointer: name.optional(),
  perOperation: flag,
  mustRepeat: flag,
  fleeting: flag,
  splitFrom: labels,
  whyIdle: name.optional(),
});

const sequence = z.strictObject({
  id,
  model: atOnce('model: () => ({})'),
  walks: z.record(name, z.array(name)),
  first: z.union([name, z.array(name)]).optional(),
  dealt: fields.optional(),
  random: z.strictObject({
    opening: z.literal(true, 'This must be a list of moves, or an arbitrary of such lists.'),
    closing: z.array(name).optional(),
    length: z.int().min(1),
    firstLength: z.int().min(1).optional(),
    weights: z.record(name, z.int().min(0)).optional(),
    final: labels,
  }),
});

const field = z.strictObject({
  value: asyncCallback,
  refers: z
    .strictObject({
      kind: name,
      unknownStatus: statuses.optional(),
      foreignStatus: statuses.optional(),
      harmless: callback,
    })
    .optional(),
  fixed: flag,
  always: flag,
  with: callback,
  open: labels,
  omit: labels,
  instead: fields.optional(),
});

const operation = z.strictObject({
  spends: z.union([z.array(name), code('(request) => [ … ]')]).optional(),
  creates: z.union([name, code('(request) => …')]).optional(),
  ...Object.fromEntries(
    ['quota', 'spareTokens', 'tooCostly', 'unsafe', 'made', 'leaves'].map((key) => [key, callback]),
  ),
  observe: asyncCallback,
  consumes: flag,
  fleeting: flag,
  sharedList: flag,
});

const listing = z.strictObject({
  operation: name,
  from: callback,
  inBody: flag,
  rows: atOnce('(body) => body.items'),
  total: callback,
  label: name,
  sighting: atOnce('(row) => ({ kind: …, id: row.id })'),
  contents: callback,
});

const pack = z.strictObject({
  name,
  spec: z.union([name, z.array(name).min(1)], 'This must be a file or a URL, or a list of them.').optional(),
  resources: z.record(name, resource).optional(),
  values: fields.optional(),
  fields: z.record(name, field).optional(),
  credentials: z
    .array(
      z.strictObject({
        label: name,
        rule: ruleRef,
        outcome: z.union([z.literal('accepted'), statuses]),
        operations: labels,
        request: atOnce('(context) => ({ token: … })'),
      }),
    )
    .optional(),
  operations: z.record(name, operation).optional(),
  kinds: z
    .record(name, z.strictObject({ undo: callback, stays: name.optional(), listing: listing.optional() }))
    .optional(),
  allowances: z.record(name, z.int().min(0)).optional(),
  turnTimeoutMs: callback,
  refusals: z
    .strictObject({
      invalid: statuses.optional(),
      credentials: statuses.optional(),
      anywhere: statuses.optional(),
      transientErrors: flag,
      inBody: callback,
      describe: callback,
    })
    .optional(),
  transitions: z
    .array(z.strictObject({ subject: name, from: names, by: names, to: name.optional(), refused: flag, rule: ruleRef }))
    .optional(),
  preflight: asyncCallback,
  control: callback,
});

const isRule = (value: unknown): boolean => isObject(value) && typeof value.check === 'function';
const isArbitrary = (value: unknown): boolean => isObject(value) && typeof value.generate === 'function';
const isGiven = (value: unknown): boolean =>
  isArbitrary(value) || (isObject(value) && (typeof value.bodyOf === 'string' || isArbitrary(value.maybe)));

const each = (map: unknown, change: (value: unknown) => unknown): unknown => {
  if (Array.isArray(map)) return map.map(change);
  return isObject(map) ? Object.fromEntries(Object.entries(map).map(([key, one]) => [key, change(one)])) : map;
};

const idOf = (ref: unknown): unknown => (isObject(ref) ? ref.id : ref);
const commandsIn = (walk: unknown): unknown => each(walk, (move) => (Array.isArray(move) ? move[0] : undefined));

/** Validation copies all that it is given, and an arbitrary may be a cycle of objects. So it gets these in their place. */
const outlines: Record<string, (value: unknown) => unknown> = {
  given: (given) => each(given, isGiven),
  of: idOf,
  rule: idOf,
  also: (refs) => each(refs, idOf),
  laws: (refs) => each(refs, idOf),
  commands: (commands) => each(commands, outline),
  walks: (walks) => each(walks, commandsIn),
  opening: (opening) => Array.isArray(opening) || isArbitrary(opening),
  closing: commandsIn,
  random: (random) => outline(random),
  credentials: (all) => each(all, outline),
  transitions: (all) => each(all, outline),
  rules: (all) => each(all, outline),
  resources: (all) => each(all, (one) => (one === false ? {} : outline(one))),
};

function outline(given: unknown): unknown {
  if (!isObject(given)) return given;
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([key, value]) => [key, Object.hasOwn(outlines, key) ? outlines[key]?.(value) : value]),
  );
}

/** A union would hide a misspelt key behind "invalid input", so each entry of `rules` gets the schema of its kind. */
function schemaOf(one: unknown): z.ZodType {
  if (!isObject(one)) return rule;
  if (!('commands' in one)) return one.of ? check.extend({ of: ruleRef }) : rule;
  return sequence.extend({
    commands: z.strictObject(each({ ...(one.commands as object) }, schemaOf) as z.ZodRawShape),
  });
}

/** Checks a pack's form, for which JavaScript has no compiler. `source` names it in errors. */
export function validatePack(given: unknown, source: string): Pack {
  if ([given].flat().some(isRule)) {
    throw new UserError(
      `${source}: This is a rule, not a pack. Export definePack({ name: '<the API>', rules: [ … ] }) as the default.`,
    );
  }
  if (!isObject(given)) throw new UserError(`${source}: There is no pack. Write: export default definePack({ … }).`);
  const { file: _, ...own } = given;
  const rules = Array.isArray(own.rules) ? z.tuple(own.rules.map(schemaOf) as []) : z.array(rule).optional();
  validateData(outline(own), source, { schema: pack.extend({ rules }), env: false });
  return { ...(own as unknown as Pack), file: source };
}
