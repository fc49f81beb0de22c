import { describe, expect, it } from 'vitest';
import { documentOf, integer, json, object, ref, sendAndRead, string, verdicts } from './documents.ts';
import { driftFromTo, lines } from './run-drift.ts';

const between = (before: unknown, after: unknown) => verdicts(driftFromTo(before, after).differences);
const brokenBy = (before: unknown, after: unknown) => {
  const { differences } = driftFromTo(before, after);
  expect(differences).not.toEqual([]);
  return [...new Set(differences.flatMap(({ breaks }) => breaks))].sort().join(' ');
};

describe('a change of schema', () => {
  const readOnly = { ...string, readOnly: true };
  it.each<[object, object, forwards: string, backwards: string]>([
    [{ enum: ['a'] }, { enum: ['a', 'b'] }, 'read', 'send'],
    [integer, { type: 'number' }, 'read', 'send'],
    [string, integer, 'read send', 'read send'],
    [string, { type: ['string', 'null'] }, 'read', 'send'],
    [{ ...string, maxLength: 5 }, { ...string, maxLength: 9 }, 'read', 'send'],
    [{ minimum: 0 }, { exclusiveMinimum: 0 }, 'send', 'read'],
    [{ multipleOf: 4 }, { multipleOf: 2 }, 'read', 'send'],
    [{ format: 'int32' }, { format: 'int64' }, 'read', 'send'],
    [{ pattern: 'a' }, { pattern: 'b' }, 'read send', 'read send'],
    [string, { ...string, default: 'a' }, '', 'send'],
    [{ not: { enum: ['a'] } }, { not: { enum: ['a', 'b'] } }, 'send', 'read'],
    [object({}), object({ a: string }), '', 'read send'],
    [object({}), object({ a: string }, 'a'), 'send', 'read send'],
    [object({ a: string }), object({ a: string }, 'a'), 'send', 'read'],
    [object({}), object({ a: readOnly }, 'a'), '', 'read'],
    [object({ a: readOnly }), object({ a: { ...readOnly, maxLength: 3 } }), '', 'read'],
    [object({ a: readOnly }, 'a'), object({ a: string }, 'a'), 'send', 'send'],
    [object({}), { ...object({}), additionalProperties: false }, 'send', 'read'],
    [object({ a: string }), { oneOf: [object({ a: string }), string] }, 'read', 'send'],
    [
      { oneOf: [object({ a: string }), object({ b: string })] },
      { anyOf: [object({ a: string }), object({ b: string })] },
      'read',
      'send',
    ],
  ])('from %j to %j breaks "%s", and the way back "%s"', (before, after, forwards, backwards) => {
    expect(brokenBy(sendAndRead(before), sendAndRead(after))).toBe(forwards);
    expect(brokenBy(sendAndRead(after), sendAndRead(before))).toBe(backwards);
  });

  it('is told once when a shared choice gains an alternative, whatever stands around it', () => {
    const version = (...oneOf: object[]) =>
      sendAndRead(object({ a: { allOf: [ref('Pet'), object({ x: string })] }, b: ref('Pet') }), { Pet: { oneOf } });
    const [cat, dog, eel] = ['purr', 'bark', 'volts'].map((name) => object({ [name]: string }, name));
    const [two, three] = [version(cat!, dog!), version(eel!, dog!, cat!)];
    expect(between(two, three)).toEqual(['schema Pet: has a new alternative (object, with volts) [read]']);
    expect(between(three, two)).toEqual(['schema Pet: lost an alternative (object, with volts) [send]']);
  });

  it('blames the field, and not the schema that it names, for a null that has gone', () => {
    const version = (a: object) => sendAndRead(object({ a }), { Pet: object({}) });
    expect(between(version({ anyOf: [ref('Pet'), { type: 'null' }] }), version(ref('Pet')))).toEqual([
      'schema Thing, field a: may no longer be null [send]',
    ]);
  });
});

describe('a change of operation', () => {
  const securitySchemes = { key: { type: 'apiKey', in: 'header', name: 'Key' }, oauth: { type: 'oauth2' } };
  const version = (operation: object) =>
    documentOf(
      { '/a': { post: { operationId: 'a', responses: { 200: {} }, ...operation } } },
      {},
      { components: { securitySchemes } },
    );
  const query = (more: object) => ({ parameters: [{ name: 'q', in: 'query', schema: string, ...more }] });
  const form = (encoding: object) => ({
    requestBody: { content: { 'application/x-www-form-urlencoded': { encoding } } },
  });

  it.each<[object, object, forwards: boolean, backwards: boolean]>([
    [{}, query({}), false, true],
    [{}, query({ required: true }), true, true],
    [query({}), query({ required: true }), true, false],
    [{}, { requestBody: json(string) }, false, true],
    [{ requestBody: json({}) }, { requestBody: { content: { ...json({}).content, 'text/plain': {} } } }, false, true],
    [form({}), form({ tags: { explode: false } }), true, true],
    [{}, { responses: { 200: {}, 429: {} } }, false, false],
    [{}, { responses: { 200: {}, 202: {} } }, true, true],
    [{}, { responses: { 200: { headers: { Link: { required: true } } } } }, false, true],
    [{}, { operationId: 'b' }, false, false],
    [{}, { security: [{ key: [] }] }, true, false],
    [{ security: [{ key: [] }] }, { security: [{ key: [] }, { oauth: [] }] }, false, true],
    [{ security: [{ oauth: ['read'] }] }, { security: [{ oauth: ['read', 'write'] }] }, true, false],
  ])('from %j to %j: breaking is %s, and on the way back %s', (before, after, forwards, backwards) => {
    expect(brokenBy(version(before), version(after)) !== '').toBe(forwards);
    expect(brokenBy(version(after), version(before)) !== '').toBe(backwards);
  });
});

describe('callbacks and webhooks', () => {
  const call = { post: { requestBody: json(ref('Event')), responses: { 200: json(ref('Answer')) } } };
  const schemas = (...values: string[]) => ({ Event: { enum: values }, Answer: { enum: values } });
  const subscribing = (callbacks: object) => ({ '/a': { post: { operationId: 'subscribe', callbacks } } });
  const onDone = { onDone: { '{$request.body#/url}': call } };

  it('are judged with the roles reversed', () => {
    const version = (...values: string[]) =>
      documentOf(subscribing(onDone), schemas(...values), { webhooks: { done: call } });
    expect(between(version('a'), version('a', 'b'))).toEqual([
      'schema Event: now also allows "b" [subscribe webhook done]',
      'schema Answer: now also allows "b" []',
    ]);
    expect(between(version('a', 'b'), version('a'))).toEqual([
      'schema Answer: no longer allows "b" [subscribe webhook done]',
      'schema Event: no longer allows "b" []',
    ]);
  });

  it.each<[object, string[]]>([
    [{ renamed: onDone.onDone }, []],
    [{}, ['callback onDone: was removed [subscribe]']],
    [
      { onDone: { '{$request.query.to}': call } },
      ['callback onDone: moved from POST {$request.body#/url} to POST {$request.query.to} [subscribe]'],
    ],
    [
      {
        onDone: {
          '{$request.body#/url}': {
            post: { ...call.post, parameters: [{ name: 'Sig', in: 'header', required: true }] },
          },
        },
      },
      ['callback onDone, header parameter Sig: is new and required (any type) []'],
    ],
  ])('are known by what is on the wire: %j', (callbacks, expected) => {
    const version = (own: object) => documentOf(subscribing(own), schemas('a'));
    expect(between(version(onDone), version(callbacks))).toEqual(expected);
  });

  it('may call back without end', () => {
    const again = { again: { $ref: '#/components/callbacks/Again' } };
    const version = (schema: object) =>
      documentOf(
        subscribing(again),
        {},
        {
          components: {
            schemas: { Event: schema },
            callbacks: { Again: { '{$url}': { post: { requestBody: json(ref('Event')), callbacks: again } } } },
          },
        },
      );
    expect(between(version(string), version(integer))).toEqual([
      'schema Event: has type integer instead of string [subscribe]',
    ]);
  });
});

describe('an operation that moved', () => {
  const pet = { responses: { 200: json(object({ id: string, name: string })) } };
  const moving = (before: object, after: object, to = '/animals/{key}') =>
    lines(driftFromTo(documentOf({ '/pets/{id}': { get: before } }), documentOf({ [to]: { get: after } })).differences);

  it.each([{ operationId: 'getPet' }, { summary: 'Reads a pet' }, pet])('is known by %j', (operation) => {
    expect(moving(operation, operation)).toEqual(['operation GET /pets/{id}: moved to GET /animals/{key}']);
  });

  it('is known by its path under another version, and is still compared', () => {
    expect(moving({}, { responses: { 404: {} } }, '/v2/pets/{id}')).toEqual([
      'operation GET /pets/{id}: moved to GET /v2/pets/{id}',
      'status 404: is new',
    ]);
  });

  it('is not guessed at where nothing, or more than one, is like it', () => {
    expect(moving({}, {})).toEqual(['operation GET /pets/{id}: was removed', 'operation GET /animals/{key}: is new']);
    const two = documentOf({ '/b': { get: pet }, '/c': { get: pet } });
    expect(lines(driftFromTo(documentOf({ '/a': { get: pet } }), two).differences)[0]).toBe(
      'operation GET /a: was removed',
    );
  });
});

describe('recursion ends', () => {
  it('where every schema refers to every other, also through choices', () => {
    const names = Array.from({ length: 15 }, (_, index) => `S${index}`);
    const links = Object.fromEntries(names.map((name) => [name, { anyOf: [string, ref(name)] }]));
    const version = (last: object) =>
      sendAndRead(
        ref('S0'),
        Object.fromEntries(names.map((name) => [name, object({ ...links, own: name === 'S14' ? last : string })])),
      );
    expect(between(version(string), version(integer))).toEqual([
      'schema S14, field own: has type integer instead of string [send read]',
    ]);
  });

  it('along a chain that is longer than the stack is deep', () => {
    const chain = Object.fromEntries(
      Array.from({ length: 5000 }, (_, n) => [`S${n}`, object({ next: ref(`S${n + 1}`) })]),
    );
    const version = (S5000: object) => sendAndRead(ref('S0'), { ...chain, S5000 });
    expect(between(version(string), version(integer))).toHaveLength(1);
  });

  it('where the alternatives extend the schema that lists them', () => {
    const kind = (name: string, size: object) => ({ allOf: [ref('Thing'), object({ kind: { const: name }, size })] });
    const version = (size: object) =>
      sendAndRead(
        { ...object({ kind: string }, 'kind'), oneOf: [ref('Cat'), ref('Dog')] },
        { Cat: kind('cat', size), Dog: kind('dog', string) },
      );
    expect(between(version(string), version(integer))).toEqual([
      'schema Cat, field size: has type integer instead of string [send read]',
    ]);
  });

  it('where choices side by side have millions of combinations', () => {
    const choice = (n: number, a: object) => ({ oneOf: [object({ [`a${n}`]: a }), object({ [`b${n}`]: string })] });
    const version = (a: object) =>
      sendAndRead({ allOf: Array.from({ length: 22 }, (_, n) => choice(n, n === 9 ? a : string)) });
    expect(between(version(string), version(integer))).toEqual([
      'schema Thing, field a9: has type integer instead of string [send read]',
    ]);
  });
});
