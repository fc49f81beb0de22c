import { expect, test } from 'vitest';
import { operationOf } from '../../src/contract/contract.ts';
import type { Permissions } from '../../src/resources/safety.ts';
import { listOf, modelOf, object, pets, type Sketch, text } from './documents.ts';

const body = object({ name: text });

function isSent(line: string, sketch: Sketch, permissions?: Partial<Permissions>): boolean {
  const model = modelOf({ ...pets, [line]: sketch }, permissions);
  return model.withheld(operationOf(model.contract, line.split(' ')[2] ?? '')) === undefined;
}

test.each<[string, Sketch]>([
  ['POST /pets/search searchPets', { body, answer: listOf(body) }],
  ['POST /pets/{id}/feed feedPet', {}],
  ['POST /reports createReport', { body }],
  ['GET /delete-requests listRequests', { answer: listOf(body) }],
])('%s is sent with --write', (line, sketch) => {
  expect(isSent(line, sketch)).toBe(true);
});

test.each<[string, Sketch]>([
  ['DELETE /pets removeAll', {}],
  ['PATCH /settings editSettings', { body }],
  ['POST /pets/defaults createDefaults', { statuses: [204] }],
  ['POST /pets/purge purgeUsingPOST', { body, statuses: [200, 201] }],
  ['POST /reindex reindexUsingPOST', { body, statuses: [200, 201] }],
  ['POST /notifications/read postNotifications', { body }],
  ['POST /jobs findAndModify', { body }],
  ['GET /cache/clear getCacheClear', {}],
  ['GET /createdb getCreatedb', {}],
])('%s is sent only to a disposable target', (line, sketch) => {
  expect(isSent(line, sketch)).toBe(false);
  expect(isSent(line, sketch, { disposable: true })).toBe(true);
});

test('what would end the run is never sent, and no POST is without --write', () => {
  expect(isSent('POST /logout logOut', {}, { disposable: true })).toBe(false);
  expect(isSent('POST /pets/search searchPets', { body }, { write: false })).toBe(false);
});
