import { expect, test } from 'vitest';
import { operationOf } from '../../src/contract/contract.ts';
import { emptyBodyOf, inputsOf, sentIn, withValues } from '../../src/resources/inputs.ts';
import { sourcesOf } from '../../src/resources/references.ts';
import { describeSource } from '../../src/resources/source.ts';
import { integer, listOf, modelOf, object, pets, text } from './documents.ts';

test('a collection and its item are one resource, and what is below the item is its child', () => {
  const toy = object({ toy_id: integer, name: text });
  const [pet, child] = modelOf({
    ...pets,
    'POST /pets/{pet}/toys addToy': { body: object({ name: text }), answer: toy },
    'GET /pets/{pet}/toys/{toy_id} readToy': { answer: toy },
  }).resources;
  expect(pet).toMatchObject({
    name: 'pet',
    creates: [{ id: 'createPet' }],
    read: { id: 'readPet' },
    updates: [{ id: 'updatePet' }],
    remove: { id: 'removePet' },
    lists: [{ operation: { id: 'listPets' } }],
  });
  expect(child).toMatchObject({ name: 'toy', parent: { name: 'pet' }, key: [{ fields: ['toy_id'] }] });
});

test('where a PUT and a POST to a path both create, the PUT makes the thing at that path', () => {
  const file = object({ path: text });
  const write = { body: file, answer: file, statuses: [201] };
  const { resources } = modelOf({ 'POST /files/{path} makeIn': write, 'PUT /files/{path} save': write });
  expect(resources.map(({ creates }) => creates.map(({ id }) => id))).toEqual([['save']]);
});

test.each(['data', 'article'])('the fields inside the envelope "%s" are the inputs', (name) => {
  const wrapped = object({ [name]: object({ slug: text, title: text }) });
  const operation = operationOf(modelOf({ 'POST /articles add': { body: wrapped, answer: wrapped } }).contract, 'add');
  const call = withValues(operation, { body: emptyBodyOf(operation) }, { 'body.title': 'a' });
  expect(call.body).toEqual({ [name]: { title: 'a' } });
  expect(sentIn({ operation, call })).toEqual({ title: 'a' });
});

test('a lone object field that the answer is not wrapped in is no envelope', () => {
  const meta = object({ icon: text });
  const { contract } = modelOf({ 'PATCH /a edit': { body: object({ meta }), answer: object({ id: text, meta }) } });
  expect(inputsOf(operationOf(contract, 'edit')).map(({ location }) => location)).toEqual(['body.meta']);
});

test('a create gets a new thing for a reference, and never an existing id for its own', () => {
  const link = object({ link_id: text, pet_id: integer }, ['link_id', 'pet_id']);
  const model = modelOf({
    ...pets,
    'POST /links addLink': { body: link, answer: link },
    'GET /links listLinks': { answer: listOf(link) },
    'DELETE /links/{link_id} removeLink': {},
  });
  const create = operationOf(model.contract, 'addLink');
  expect(inputsOf(create).map((input) => sourcesOf(model, create, input).map(describeSource))).toEqual([
    ['a generated value'],
    ['the id of a new pet', 'a generated value'],
  ]);
});
