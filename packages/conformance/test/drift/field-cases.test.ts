import { describe, expect, it } from 'vitest';
import { documentOf, integer, json, object, ref, sendAndRead, string, verdicts } from './documents.ts';
import { contract, driftFromTo, lines, runDrift, save } from './run-drift.ts';

describe('a choice inside allOf', () => {
  const named = (size: object, id: object = string) => ({
    A: object({ kind: { const: 'a' }, size }, 'kind'),
    B: object({ kind: { const: 'b' }, size: string }, 'kind'),
    C: object({ id }, 'id'),
  });
  const choice = { oneOf: [ref('A'), ref('B')] };
  const outside = { allOf: [choice, ref('C')] };
  const inside = { oneOf: [{ allOf: [ref('C'), ref('B')] }, { allOf: [ref('A'), ref('C')] }] };
  const before = sendAndRead(outside, named({ type: 'string', maxLength: 9 }));

  it.each([outside, inside])('has one difference where a field of one alternative changes its type: %j', (after) => {
    expect(verdicts(driftFromTo(before, sendAndRead(after, named(integer))).differences)).toEqual([
      'schema A, field size: has type integer instead of string [send read]',
    ]);
  });

  it('has one difference where the part that all alternatives share changes', () => {
    const after = sendAndRead(outside, named({ type: 'string', maxLength: 9 }, integer));
    expect(lines(driftFromTo(before, after).differences)).toEqual([
      'schema C, field id: has type integer instead of string',
    ]);
  });

  it.each([
    [choice, { allOf: [choice] }],
    [outside, inside],
    [choice, { anyOf: [ref('B'), ref('A')] }],
    [{ oneOf: [choice, string] }, { oneOf: [ref('A'), { oneOf: [string, ref('B')] }] }],
  ])('is equal as %j and as %j', (one, other) => {
    const [a, b] = [sendAndRead(one, named(string)), sendAndRead(other, named(string))];
    expect([...driftFromTo(a, b).differences, ...driftFromTo(b, a).differences]).toEqual([]);
  });
});

it('follows a $ref to an $anchor', async () => {
  const version = (id: object) =>
    documentOf(
      { '/chat': { get: { responses: { 200: json({ $ref: '#chat' }) } } } },
      { Chat: { $anchor: 'chat', ...object({ id }) } },
    );
  const [from, to] = save({ 'old.json': version(string), 'new.json': version(integer) });
  const { output } = await runDrift('--from', from!, '--to', to!);
  expect(output.match(/^✗.*/gm)).toEqual(['✗ schema Chat, field id: has type integer instead of string']);
});

describe('another document of the same vendor', () => {
  const get = (operationId: string) => ({ get: { operationId, responses: {} } });
  const actors = { '/api/v1/actors': get('listActors'), '/api/v1/actors/{id}': get('getActor') };
  const domus = contract('domus');
  const [path, item] = Object.entries(domus.paths)[0]!;

  it.each([
    ['shares nothing', actors],
    ['has an operation id of another API', { ...actors, '/api/v1/actors/{id}/messages': get('sendMessage') }],
    ['has one operation like one of ours', { ...actors, '/api/v1/actors/{id}/chats': get('listChats') }],
    ['has a path of another API', { ...actors, [domus.servers[0].url + path]: item }],
  ])('is not covered, when it %s', async (_name, paths) => {
    const failure = runDrift('--api', 'soat', ...save({ 'actors.json': documentOf(paths) }));
    await expect(failure).rejects.toThrow('actors.json: None of its paths is covered by the soat contract.');
  });

  it('is called so by --from and --to as well', async () => {
    const [from, to] = save({ 'soat.json': contract('soat'), 'actors.json': documentOf(actors) });
    const { output, exitCode } = await runDrift('--from', from!, '--to', to!);
    expect(output).toContain('None of its paths is covered');
    expect(exitCode).toBe(1);
  });
});
