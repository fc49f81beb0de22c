import type { Operation } from '../contract/contract.ts';
import { isObject } from '../contract/json.ts';
import { isValid } from '../contract/validate.ts';
import type { Call } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { ordinaryValues } from '../values/ordinary.ts';
import { emptyBodyOf, type Input, inputsOf, type Values, withValues } from './inputs.ts';
import { oneOf } from './names.ts';
import { type Found, isAboutOurs, isInvented } from './ownership.ts';
import { pick } from './records.ts';
import { sourcesOf } from './references.ts';
import type { Slot } from './routes.ts';
import { notOurs, onlyCreates } from './safety.ts';
import type { Source } from './source.ts';
import { lessonsOf, type Template } from './template.ts';
import type { Supply, Thing } from './thing.ts';
import { isRead } from './verbs.ts';

/** A request that is ready to be sent, and where its values came from. */
export interface Draft {
  call: Call;
  /** The run's own things that its path names, in the path's order. */
  things: Thing[];
  /** By location, the candidate that was taken, if there are more after it. */
  open: Record<string, number>;
  /** What it should have had and does not, as sentences. */
  lacks: string[];
}

interface Candidate {
  source: Source;
  /** Which of the ordinary values it is, if it is generated. */
  variant: number;
}

const maxVariants = 3;

/** Builds a request from a template, and makes or looks up what it refers to. `values` win over the template. */
export async function draftRequest(
  supply: Supply,
  operation: Operation,
  template: Template,
  values: Values = {},
): Promise<Draft> {
  const { model, tenant } = supply;
  const given = { ...template.fixed, ...values };
  const draft: Draft = { call: { tenant }, things: [], open: {}, lacks: [] };
  const found = new Map<string, Found>();
  const slots = model.routes.slotsOf(operation);
  const wanted = inputsOf(operation).filter(
    ({ location, required, in: part }) =>
      !Object.hasOwn(given, location) && (required || part === 'path' || template.include.includes(location)),
  );
  // A thing is made first, since making it settles the slots before its own.
  const isMade = (input: Input): boolean => sourcesOf(model, operation, input)[0]?.from === 'key';
  for (const input of [...wanted.filter(isMade), ...wanted.filter((one) => !isMade(one))]) {
    const slot = input.in === 'path' ? slots.find(({ parameters }) => parameters.includes(input.name)) : undefined;
    const one = await resolve(supply, operation, input, template.skip[input.location], draft, slot);
    if (one) found.set(input.location, one);
  }

  const inPath = slots.map(({ parameters }) => parameters.map((name) => found.get(`path.${name}`)));
  draft.things = [...new Set(inPath.flat().flatMap((one) => one?.thing ?? []))];
  if (!isRead(operation) && !model.disposable && !isAboutOurs(model, operation, inPath)) {
    throw new Halt('inapplicable', draft.lacks[0] ?? notOurs);
  }
  for (const one of inPath.flat()) if (one && isInvented(one)) lessonsOf(model).invented.add(String(one.value));
  const body = emptyBodyOf(operation);
  const all = { ...Object.fromEntries([...found].map(([location, { value }]) => [location, value])), ...given };
  return { ...draft, call: withValues(operation, { tenant, body }, all) };
}

async function resolve(
  supply: Supply,
  operation: Operation,
  input: Input,
  skip: number | undefined,
  draft: Draft,
  slot?: Slot,
): Promise<Found | undefined> {
  const candidates = sourcesOf(supply.model, operation, input).flatMap((source): Candidate[] => {
    const count =
      source.from === 'generated'
        ? Math.min(maxVariants, ordinaryValues(input.schema, input.name, 'turnwise-000000-000').length)
        : 1;
    return Array.from({ length: count }, (_, variant) => ({ source, variant }));
  });
  const settled = slot && skip === undefined ? supply.settled(slot, input.name) : undefined;
  const first = candidates[0]?.source;
  if (
    settled !== undefined &&
    first &&
    first.from !== 'key' &&
    first.from !== 'thing' &&
    first.from !== 'pack' &&
    !onlyCreates(supply.model, operation)
  ) {
    return { value: settled, source: first, isSettled: true };
  }
  const fixture = input.in === 'path' || first?.from === 'pack' ? undefined : await supply.fixture(operation, input);
  if (fixture !== undefined) return { value: fixture, source: { from: 'pack', value: fixture } };

  for (const [at, candidate] of [...candidates.entries()].slice(skip)) {
    const one = await valueFrom(supply, input, candidate, at === 0 ? draft.lacks : [], isRead(operation));
    if (one === undefined) continue;
    // Once the run has the thing that is meant, no other will do better.
    if (at < candidates.length - 1 && one.source.from !== 'key') draft.open[input.location] = at;
    return one;
  }
  return undefined;
}

async function valueFrom(
  supply: Supply,
  input: Input,
  { source, variant }: Candidate,
  lacks: string[],
  mayBorrow: boolean,
): Promise<Found | undefined> {
  if (source.from === 'pack' || source.from === 'example') return { value: source.value, source };
  if (source.from === 'generated') return { value: generated(supply, input, variant), source };
  try {
    if (source.from === 'answer') {
      const rows = await supply.rowsOf(source.operation);
      return fitted(
        input,
        rows.map((row) => pick(row, source.fields)).find((value) => value !== undefined),
        { source },
      );
    }
    const thing = await supply.thing(source.resource);
    const parameter = source.from === 'key' ? source.resource.key[source.index]?.parameter : undefined;
    const value = source.from === 'key' ? thing.path[parameter ?? ''] : pick(thing.record, source.fields);
    return fitted(input, value, { source, thing });
  } catch (error) {
    if (!(error instanceof Halt) || !error.isDeliberate) throw error;
    // A setting keeps the run from making what a pack vouches for. Somebody else's thing is no stand-in for a write.
    if (source.from !== 'answer' && source.resource.declared && error.kind === 'skipped' && !mayBorrow) throw error;
    if (source.from !== 'answer')
      lacks.push(
        `It needs ${oneOf(source.resource.name)}, and none could be made. ${error.reason.replace(/^It needs .*? made\. /, '')}`,
      );
    return undefined;
  }
}

/** An id in the type that the input has. */
function fitted({ schema, in: part }: Input, id: unknown, rest: Omit<Found, 'value'>): Found | undefined {
  if (id === undefined) return undefined;
  const forms = [id, String(id), Number(id)];
  const value = [...forms, ...forms.map((form) => [form])].find((form) => !Number.isNaN(form) && isValid(schema, form));
  return value === undefined && part !== 'path' ? undefined : { value: value ?? id, ...rest };
}

function generated({ t }: Supply, { schema, name, location }: Input, variant: number): unknown {
  const values = ordinaryValues(schema, name, t.mark());
  const value = values[variant] ?? values[0];
  // A map gets one entry, so that what becomes of the write can be seen.
  const filled = location === 'body' && isObject(value) && Object.keys(value).length === 0 && { sample: t.mark() };
  return filled && isValid(schema, filled) ? filled : value;
}
