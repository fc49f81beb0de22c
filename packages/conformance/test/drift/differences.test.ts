import { describe, expect, it } from 'vitest';
import { driftAfter, driftBetween, lines } from './run-drift.ts';

const CONVERSATIONS = '/api/v1/conversations';
const schemas = (document: any) => document.components.schemas;
const set = Object.assign;

describe('the words for a change', () => {
  it.each<[string, string, (document: any) => unknown]>([
    ['soat', 'schema MessageRole: now also allows "tool"', (d) => schemas(d).MessageRole.enum.push('tool')],
    ['soat', 'schema ConversationStatus: no longer allows "closed"', (d) => schemas(d).ConversationStatus.enum.pop()],
    ['soat', 'status 403: was removed', (d) => delete d.paths[CONVERSATIONS].get.responses[403]],
    [
      'soat',
      'schema CreateChatRequest, field name: is now required',
      (d) => schemas(d).CreateChatRequest.required.push('name'),
    ],
    ['soat', 'schema Chat, field name: may no longer be null', (d) => delete schemas(d).Chat.properties.name.nullable],
    [
      'soat',
      'query parameter limit: has default 20 instead of 50',
      (d) => set(d.components.parameters.Limit.schema, { default: 20 }),
    ],
    ['soat', 'operation GET /api/v1/chats: was removed', (d) => delete d.paths['/api/v1/chats'].get],
    ['soat', 'operation PUT /api/v1/chats: is new', (d) => set(d.paths['/api/v1/chats'], { put: { responses: {} } })],
    [
      'soat',
      'schema GenerateConversationMessageResponse: has a new alternative (object, with queue)',
      (d) =>
        schemas(d).GenerateConversationMessageResponse.oneOf.unshift({ type: 'object', properties: { queue: {} } }),
    ],
    [
      'soat',
      'security: now asks for bearerAuth (header x-key) instead of bearerAuth (HTTP bearer)',
      (d) => set(d.components.securitySchemes, { bearerAuth: { type: 'apiKey', in: 'header', name: 'X-Key' } }),
    ],
    [
      'elva',
      'schema CustomTool, field timeout: is new and optional (integer, minimum 1)',
      (d) => set(schemas(d).CustomTool.properties, { timeout: { type: 'integer', minimum: 1 } }),
    ],
    [
      'elva',
      'schema Reply, field toolCalls[]: has type object instead of string',
      (d) => set(schemas(d).Reply.properties.toolCalls.items, { type: 'object' }),
    ],
    [
      'elva',
      'schema CustomTool: now refuses fields that it does not list',
      (d) => set(schemas(d).CustomTool, { additionalProperties: false }),
    ],
    [
      'elva',
      'response 200: no longer has the media type text/event-stream',
      (d) =>
        delete d.paths[`${CONVERSATIONS}/{conversationId}/messages`].post.responses[200].content['text/event-stream'],
    ],
    ['elva', 'webhook turnEnded: is new', (d) => set(d, { webhooks: { turnEnded: { post: {} } } })],
    [
      'velents',
      'security: now asks for agentBearerAuth (HTTP bearer) instead of supportBearerAuth (HTTP bearer)',
      (d) => set(d.paths['/Company/TenantAuth/me'].get, { security: [{ agentBearerAuth: [] }] }),
    ],
    [
      'velents',
      'response 429, header Retry-After: was removed',
      (d) => delete d.components.responses.RateLimitExceeded.headers['Retry-After'],
    ],
    ['domus', 'server: has the base path /api/v2 instead of /api/v1', (d) => set(d.servers[0], { url: '/api/v2' })],
  ])('%s, %s', (api, line, edit) => {
    expect(lines(driftAfter(api, edit).differences)).toEqual([line]);
  });
});

describe('a change to something shared', () => {
  it('is told once, with the operations that it touches', () => {
    expect(driftAfter('soat', (d) => delete schemas(d).Chat.properties.model).differences).toEqual([
      {
        subject: 'schema Chat, field model',
        change: 'was removed',
        operations: ['listChats', 'createChat', 'getChat'],
        breaking: true,
        breaks: ['listChats', 'createChat', 'getChat'],
      },
    ]);
  });

  it.each<[string, (envelope: any) => unknown]>([
    ['message: was removed', (envelope) => delete envelope.properties.message],
    ['code: is no longer required', (envelope) => delete envelope.required],
    ['trace: is new and optional (any type)', (envelope) => set(envelope.properties, { trace: {} })],
  ])('is told once through allOf: %s', (line, edit) => {
    const { differences } = driftAfter('domus', (d) => edit(schemas(d).ResponseEnvelope));
    expect(lines(differences)).toEqual([`schema ResponseEnvelope, field ${line}`]);
    expect(differences[0]!.operations).toHaveLength(12);
  });
});

const answering = (schema: unknown, named = {}) => ({
  paths: { '/a': { get: { responses: { 200: { content: { 'application/json': { schema } } } } } } },
  components: { schemas: named },
});
const between = (ours: unknown, theirs: unknown) => lines(driftBetween(answering(ours), answering(theirs)).differences);

describe('spellings of one schema', () => {
  it.each([
    [
      { type: 'number', minimum: 0, exclusiveMinimum: true },
      { type: 'number', exclusiveMinimum: 0 },
    ],
    [
      { type: 'integer', minimum: 1 },
      { type: 'integer', exclusiveMinimum: 0 },
    ],
    [{ type: 'string' }, { type: 'string', minLength: 0, readOnly: false, title: 'T', example: 'x', 'x-go': 1 }],
    [{ type: 'object' }, { type: 'object', additionalProperties: {}, required: [] }],
    [{ type: 'string', enum: ['a', 'b'] }, { oneOf: [{ const: 'b' }, { const: 'a' }] }],
    [{ type: ['string', 'integer'] }, { anyOf: [{ type: 'integer' }, { type: 'string' }] }],
    [
      { type: 'string', nullable: true },
      { nullable: true, allOf: [{ type: 'string' }] },
    ],
    [{ type: 'string', maxLength: 3 }, { allOf: [{ type: 'string', maxLength: 9 }, { maxLength: 3 }] }],
    [
      { type: 'string', format: 'binary' },
      { type: 'string', contentMediaType: 'application/octet-stream' },
    ],
    [{ type: 'integer' }, { type: 'integer', minimum: null, maximum: 'n/a' }],
    [{ type: 'integer', enum: [1, 2] }, { enum: [2, 1] }],
    [{ type: 'boolean' }, { enum: [true, false] }],
    [{ type: ['string', 'integer'], maxLength: 3 }, { anyOf: [{ type: 'integer' }, { type: 'string', maxLength: 3 }] }],
    [{ default: { a: 1, b: 2 } }, { default: { b: 2, a: 1 } }],
  ])('%j is %j', (ours, theirs) => {
    expect([...between(ours, theirs), ...between(theirs, ours)]).toEqual([]);
  });

  it('keeps an exclusive bound apart from an inclusive one', () => {
    expect(between({ minimum: 0 }, { minimum: 0, exclusiveMinimum: true })).toEqual([
      'response 200: no longer has minimum 0',
      'response 200: now has exclusiveMinimum 0',
    ]);
  });

  it('reads fields that are named like keywords or built-ins', () => {
    const theirs = JSON.parse('{"properties":{"description":{},"$ref":{},"__proto__":{},"constructor":{}}}');
    expect(between({}, theirs)).toHaveLength(4);
  });
});

describe('recursive schemas', () => {
  const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
  const node = (next: string, type = 'string') => ({ type: 'object', properties: { id: { type }, next: ref(next) } });
  const ours = answering(ref('A'), { A: node('A') });

  it('are equal however often they are unrolled', () => {
    expect(driftBetween(ours, answering(ref('B'), { B: node('C'), C: node('B') })).differences).toEqual([]);
  });

  it('show a change inside the loop once', () => {
    const theirs = answering(ref('B'), { B: node('C'), C: node('B', 'integer') });
    expect(lines(driftBetween(ours, theirs).differences)).toEqual([
      'schema C, field id: has type integer instead of string',
    ]);
  });

  it('may recur through alternatives', () => {
    const tree = () => answering(ref('T'), { T: { oneOf: [node('T'), { type: 'array', items: ref('T') }] } });
    expect(driftBetween(tree(), tree()).differences).toEqual([]);
  });
});

describe('prose', () => {
  const chats = (document: any) => document.paths['/api/v1/chats'].get;

  it.each<[string, (document: any) => unknown]>([
    ['operation: was reworded: "Newest first."', (d) => set(chats(d), { description: 'Newest\nfirst.' })],
    ['operation summary: lost its description', (d) => delete chats(d).summary],
    ['operation: is now deprecated', (d) => set(chats(d), { deprecated: true })],
    ['introduction: was reworded', (d) => set(d.info, { description: 'Long. '.repeat(99) })],
    [
      'schema Chat, field id: was reworded: "A UUID."',
      (d) => set(schemas(d).Chat.properties.id, { description: 'A UUID.' }),
    ],
    [
      'schema Tags, field *: has a new description: "Short."',
      (d) => set(schemas(d).Tags.additionalProperties, { description: 'Short.' }),
    ],
  ])('gives one warning and no difference: %s', (line, edit) => {
    const { differences, warnings } = driftAfter('soat', edit);
    expect([lines(differences), lines(warnings)]).toEqual([[], [line]]);
  });

  it('may have its quotes curled', () => {
    const described = (description: string) => answering({ description });
    expect(driftBetween(described(`It's "on" - now.`), described('It’s “on” – now.')).warnings).toEqual([]);
  });

  it('may be folded in another way', () => {
    const refold = (d: any) => set(chats(d), { description: ` ${chats(d).description.replaceAll(' ', '\r\n  ')}\n` });
    expect(driftAfter('soat', refold).warnings).toEqual([]);
  });
});
