import { describe, expect, test } from 'vitest';
import { operationOf } from '../../src/contract/contract.ts';
import type { Call, Exchange } from '../../src/engine/exchange.ts';
import { footprintOf } from '../../src/resources/footprint.ts';
import { type Found, isAboutOurs } from '../../src/resources/ownership.ts';
import type { Model, Resource } from '../../src/resources/resource.ts';
import { answered, mark, modelOf, object, pets, text } from './documents.ts';

/** The paths that clean-up would remove after an exchange. */
function removed(model: Model, id: string, call: Call, answer: Partial<Exchange>): unknown[] {
  const { made, kinds } = footprintOf(model);
  return made(answered(model, id, call, answer), undefined as never).flatMap(
    ({ kind, id: one }) => kinds[kind]?.undo?.(String(one)).path ?? [],
  );
}

describe("a create's answer", () => {
  const date = 'Thu, 01 Jan 2026 12:00:00 GMT';
  const create = (answer: Partial<Exchange>) => removed(modelOf(pets), 'createPet', { body: { name: mark } }, answer);

  test.each<[string, Partial<Exchange>, string]>([
    ['shows the mark', { body: { id: 7, name: mark } }, '7'],
    ['is in an envelope', { body: { data: 7 } }, '7'],
    ['has only a Location', { status: 201, headers: { location: '/v1/pets/a%2Fb' } }, 'a/b'],
    ['has a Location and another id', { status: 201, headers: { location: '/pets/9' }, body: { id: 7 } }, '9'],
  ])('names the new thing if it %s', (_, answer, id) => {
    expect(create(answer)).toEqual([{ id }]);
  });

  test.each<[string, Partial<Exchange>]>([
    ['shows another name', { body: { id: 7, name: 'Rex' } }],
    [
      'is a 201 with an old thing',
      { status: 201, headers: { date }, body: { id: 7, created_at: '2020-01-01T00:00:00Z' } },
    ],
    ['leads to a job', { status: 202, headers: { location: '/jobs/7' } }],
    ['may be a count of rows', { body: 1 }],
    ['is a word', { body: 'OK' }],
  ])('leads to no removal if it %s', (_, answer) => {
    expect(create(answer)).toEqual([]);
  });

  test('may be a list of one', () => {
    const answer = { body: { data: [{ id: 7, name: mark }] } };
    expect(removed(modelOf(pets), 'createPet', { body: [{ name: mark }] }, answer)).toEqual([{ id: '7' }]);
  });

  test('with an odd label counts once the create is known to make things', () => {
    const model = modelOf(pets);
    const odd = () => removed(model, 'createPet', { body: {} }, { body: { id: 8, name: null } });
    expect(odd()).toEqual([]);
    removed(model, 'createPet', { body: { name: mark } }, { body: { id: 7, name: mark } });
    expect(odd()).toEqual([{ id: '8' }]);
  });
});

test('an update is undone only if its id named nothing', () => {
  const update = (call: Call) => removed(modelOf(pets), 'updatePet', call, { body: {} });
  expect(update({ path: { id: 2_000_000_009 }, about: 'unknown-id' })).toEqual([{ id: '2000000009' }]);
  expect(update({ path: { id: 3 } })).toEqual([]);
});

test('a search for a lost thing looks only at rows that show a mark, in whichever field', () => {
  const { listing } = footprintOf(modelOf(pets)).kinds.pet ?? {};
  const rows = [
    { id: 1, name: 'Rex' },
    { id: 2, name: '7', note: mark },
  ];
  expect(rows.map((row) => listing?.sighting(row, undefined as never).id)).toEqual([undefined, '2']);
});

describe('a write', () => {
  const model = modelOf({
    ...pets,
    'PUT /locales/{code} createLocale': { body: object({ name: text }) },
    'DELETE /locales/{code} removeLocale': {},
  });
  const resource = model.slots.get('/pets/{}') as Resource;
  const isAllowed = (id: string, found: Found) => isAboutOurs(model, operationOf(model.contract, id), [[found]]);
  const uuid = '0cf0e03d-4364-45df-b77b-ca61f61869d2';

  test("may name the run's thing, and not one from a list or an example", () => {
    const operation = operationOf(model.contract, 'listPets');
    expect(isAllowed('removePet', { value: 1, source: { from: 'key', resource, index: 0 } })).toBe(true);
    expect(isAllowed('removePet', { value: 1, source: { from: 'answer', operation, fields: ['id'] } })).toBe(false);
    expect(isAllowed('removePet', { value: 1, source: { from: 'example', value: 1 } })).toBe(false);
  });

  test("may not name a thing that the run's own only refers to", () => {
    const thing = { resource, path: { id: 7 }, record: { id: 7, locale_code: uuid }, tenant: 0, exchanges: [] };
    const source = { from: 'thing' as const, resource, fields: ['locale_code'] };
    expect(isAllowed('removeLocale', { value: uuid, source, thing })).toBe(false);
  });

  test('makes a thing at its own path only under a name that nobody has', () => {
    expect(isAllowed('createLocale', { value: mark, source: { from: 'generated' } })).toBe(true);
    expect(isAllowed('createLocale', { value: 'en', source: { from: 'generated' } })).toBe(false);
  });
});
