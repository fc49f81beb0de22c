import { UserError, validateData } from '@turnwise/files';
import { z } from 'zod';
import { isObject } from '../contract/json.ts';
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

const resource = z.strictObject({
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

const rule = z.strictObject({
  id: z.string().regex(/^[\w.-]+(\/[\w.-]+)*$/, 'Use letters, digits, "-" and "/", as in "tags/patch-merges".'),
  promise: name,
  severity: z.enum(['error', 'warning']).optional(),
  given: z.record(name, z.literal(true, 'This must be bodyOf(…), text() or another fast-check arbitrary.')).optional(),
  check: z.custom(
    (value) => typeof value === 'function',
    'This must be a function: async check({ api, expect }) { … }.',
  ),
});

const isRule = (value: unknown): boolean => isObject(value) && typeof value.check === 'function';
const isGiven = (value: unknown): boolean =>
  isObject(value) && (typeof value.bodyOf === 'string' || typeof value.generate === 'function');

/** Validation copies all that it is given, and an arbitrary may be a cycle of objects. */
function outline(given: unknown): unknown {
  if (!isObject(given) || !isObject(given.given)) return given;
  return { ...given, given: Object.fromEntries(Object.entries(given.given).map(([key, one]) => [key, isGiven(one)])) };
}

const pack = z.strictObject({
  name,
  spec: z.union([name, z.array(name).min(1)], 'This must be a file or a URL, or a list of them.').optional(),
  resources: z.record(name, resource).optional(),
  values: fields.optional(),
  rules: z.array(rule).optional(),
});

/** Checks a pack's form, for which JavaScript has no compiler. `source` names it in errors. */
export function validatePack(given: unknown, source: string): Pack {
  if ([given].flat().some(isRule)) {
    throw new UserError(
      `${source}: This is a rule, not a pack. Export definePack({ name: '<the API>', rules: [ … ] }) as the default.`,
    );
  }
  if (!isObject(given)) throw new UserError(`${source}: There is no pack. Write: export default definePack({ … }).`);
  const { file: _, ...own } = given;
  const entries = isObject(own.resources) ? Object.entries(own.resources) : [];
  const dropped = Object.fromEntries(
    entries.flatMap(([key, value]) => (value === false ? [[key, false as const]] : [])),
  );
  const resources = entries.length > 0 ? Object.fromEntries(entries.filter(([, one]) => one !== false)) : own.resources;
  const outlines = Array.isArray(own.rules) ? own.rules.map(outline) : own.rules;
  const valid = validateData({ ...own, resources, rules: outlines }, source, { schema: pack, env: false });
  const { rules } = own as Partial<Pack>;
  return { ...valid, resources: { ...valid.resources, ...dropped }, rules, file: source };
}
