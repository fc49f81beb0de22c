import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ref, sendAndRead } from './documents.ts';
import { driftFromTo, lines } from './run-drift.ts';

/** What a schema means. `write` spells it in one of many ways, and `widen` alters it in one place. */
type Meaning = { nullable: boolean } & (
  | { kind: 'string' | 'integer'; most: number }
  | { kind: 'enum'; values: string[] }
  | { kind: 'array'; items: Meaning }
  | { kind: 'object'; fields: Meaning[]; required: boolean }
  | { kind: 'union'; shared: Meaning; members: Meaning[] }
);
type Roll = (sides: number) => number;

const nullable = fc.boolean();
const { meaning: meanings } = fc.letrec<{ meaning: Meaning }>((tie) => {
  const several = (minLength: number) => fc.array(tie('meaning'), { minLength, maxLength: 3 });
  return {
    meaning: fc.oneof(
      { maxDepth: 3 },
      fc.record({ kind: fc.constantFrom('string', 'integer'), most: fc.integer({ min: 1, max: 5 }), nullable }),
      fc.record({ kind: fc.constant('enum'), values: fc.subarray(['a', 'b', 'c'], { minLength: 1 }), nullable }),
      fc.record({ kind: fc.constant('array'), items: tie('meaning'), nullable }),
      fc.record({ kind: fc.constant('object'), fields: several(1), required: fc.boolean(), nullable }),
      fc.record({ kind: fc.constant('union'), shared: tie('meaning'), members: several(2), nullable }),
    ),
  };
});
const rolls = fc.array(fc.noBias(fc.nat(59)), { minLength: 40, maxLength: 40 }).map((numbers) => (): Roll => {
  let index = 0;
  return (sides) => numbers[index++ % numbers.length]! % sides;
});

function write(root: Meaning, roll: Roll) {
  const named: Record<string, unknown> = {};
  const oneOf = <T>(...ways: T[]): T => ways[roll(ways.length)]!;
  const shuffled = <T>(items: T[]): T[] => oneOf(items, items.toReversed());
  const holding = (name: string, schema: object, required = true) => ({
    type: 'object',
    properties: { [name]: schema },
    required: required ? [name] : [],
  });
  const join = (parts: ReturnType<typeof holding>[]): object =>
    oneOf<object>(
      { allOf: shuffled(parts) },
      {
        type: 'object',
        properties: Object.assign({}, ...parts.map(({ properties }) => properties)),
        required: shuffled(parts.flatMap(({ required }) => required)),
      },
    );

  function plain(meaning: Meaning): object {
    if (meaning.kind === 'array') return { type: 'array', items: spell(meaning.items), ...oneOf({}, { minItems: 0 }) };
    if (meaning.kind === 'object')
      return join(meaning.fields.map((field, n) => holding(`f${n}`, spell(field), meaning.required)));
    if (meaning.kind === 'enum') {
      const values = shuffled(meaning.values);
      return oneOf<object>(
        { enum: values },
        { type: 'string', enum: values },
        { oneOf: values.map((value) => ({ const: value })) },
      );
    }
    if (meaning.kind === 'union') {
      const shared = holding('shared', spell(meaning.shared));
      const members = shuffled(
        meaning.members.map((member, n) => [holding('tag', { const: n }), holding('own', spell(member))]),
      );
      const keyword = oneOf('oneOf', 'anyOf');
      const choice = members.map(join);
      return oneOf<object>(
        { allOf: [{ [keyword]: choice }, shared] },
        { ...shared, [keyword]: choice },
        { ...shared, [keyword]: [choice[0], { [keyword]: choice.slice(1) }] },
        { [keyword]: members.map((parts) => join([...parts, shared])) },
      );
    }
    const { kind: type, most } = meaning;
    if (type === 'integer')
      return { type, ...oneOf<object>({ maximum: most }, { exclusiveMaximum: most + 1 }, { maximum: most + 0.5 }) };
    return oneOf<object>({ type, maxLength: most }, { allOf: [{ type, maxLength: 99 }, { maxLength: most }] });
  }

  function spell(meaning: Meaning): object {
    const bare = plain(meaning);
    const schema = meaning.nullable ? { [oneOf('anyOf', 'oneOf')]: shuffled([bare, { type: 'null' }]) } : bare;
    const name = `S${Object.keys(named).length}`;
    named[name] = schema;
    return oneOf<object>(schema, { allOf: [schema] }, { anyOf: [schema] }, ref(name));
  }
  return sendAndRead(spell(root), named);
}

/** Allows more in one place, and gives a value that only the result allows. */
function widen(meaning: Meaning, roll: Roll): [Meaning, unknown] {
  if (!meaning.nullable && roll(4) === 0) return [{ ...meaning, nullable: true }, null];
  if (meaning.kind === 'enum') return [{ ...meaning, values: [...meaning.values, 'z'] }, 'z'];
  if (meaning.kind === 'array') {
    const [items, value] = widen(meaning.items, roll);
    return [{ ...meaning, items }, [value]];
  }
  if (meaning.kind === 'object') {
    if (meaning.required && roll(3) === 0 && meaning.fields.length === 1) return [{ ...meaning, required: false }, {}];
    const index = roll(meaning.fields.length);
    const [field, value] = widen(meaning.fields[index]!, roll);
    return [
      { ...meaning, fields: meaning.fields.with(index, field) },
      { ...(sample(meaning) as object), [`f${index}`]: value },
    ];
  }
  if (meaning.kind === 'union') {
    const tag = roll(meaning.members.length + 1);
    const member = meaning.members[tag];
    const [wider, value] = widen(member ?? meaning.shared, roll);
    if (!member)
      return [
        { ...meaning, shared: wider },
        { ...(sample(meaning) as object), shared: value },
      ];
    return [
      { ...meaning, members: meaning.members.with(tag, wider) },
      { tag, own: value, shared: sample(meaning.shared) },
    ];
  }
  const most = meaning.most + 1;
  return [{ ...meaning, most }, meaning.kind === 'string' ? 'x'.repeat(most) : most];
}

function sample(meaning: Meaning): unknown {
  if (meaning.kind === 'object') return Object.fromEntries(meaning.fields.map((field, n) => [`f${n}`, sample(field)]));
  if (meaning.kind === 'union') return { tag: 0, own: sample(meaning.members[0]!), shared: sample(meaning.shared) };
  return meaning.kind === 'enum' ? meaning.values[0] : { string: '', integer: 0, array: [] }[meaning.kind];
}

it('finds no difference between two spellings of a schema', () => {
  const property = fc.property(meanings, rolls, rolls, (meaning, one, other) => {
    const { differences, compared } = driftFromTo(write(meaning, one()), write(meaning, other()));
    expect([lines(differences), compared]).toEqual([[], 2]);
  });
  fc.assert(property, { seed: 1, endOnFailure: true, numRuns: 150 });
});

it('finds one change in any spelling, which breaks the reader one way and the sender the other', () => {
  const property = fc.property(meanings, rolls, rolls, rolls, (meaning, one, other, where) => {
    const [wider] = widen(meaning, where());
    const [before, after] = [write(meaning, one()), write(wider, other())];
    expect(driftFromTo(before, after).differences.map(({ breaks }) => breaks)).toEqual([['read']]);
    expect(driftFromTo(after, before).differences.map(({ breaks }) => breaks)).toEqual([['send']]);
  });
  fc.assert(property, { seed: 1, endOnFailure: true, numRuns: 100 });
});

it('is tested with changes that a validator also sees', () => {
  const allows = ({ components }: ReturnType<typeof write>, value: unknown) =>
    new Ajv2020({ strict: false, validateSchema: false }).validate({ ...ref('Thing'), components }, value);
  const property = fc.property(meanings, rolls, rolls, (meaning, spelling, where) => {
    const [wider, value] = widen(meaning, where());
    expect([allows(write(meaning, spelling()), value), allows(write(wider, spelling()), value)]).toEqual([false, true]);
  });
  fc.assert(property, { seed: 1, endOnFailure: true, numRuns: 15 });
});
