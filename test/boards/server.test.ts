import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { keys, start } from '../../examples/boards/server.js';
import { type BoardsFault, faults } from './faults.ts';

const document = parse(readFileSync(new URL('../../examples/boards/openapi.yaml', import.meta.url), 'utf8'));
const ajv = addFormats(new Ajv2020({ strict: false })).addSchema(document, 'boards');

function expectDocumented(method: string, path: string, response: Response, body: unknown): void {
  const template = path
    .replace(/\?.*/, '')
    .replace(/boards\/[^/]+/, 'boards/{boardId}')
    .replace(/cards\/[^/]+/, 'cards/{cardId}');
  const { responses } = document.paths[template][method.toLowerCase()];
  const status = response.status in responses ? response.status : `${String(response.status)[0]}XX`;
  expect(responses).toHaveProperty([status]);
  if (status === 204) return;
  const pointer = (...parts: unknown[]) => parts.map((part) => encodeURIComponent(`${part}`.replaceAll('/', '~1')));
  const at =
    responses[status].$ref ?? `#/${pointer('paths', template, method.toLowerCase(), 'responses', status).join('/')}`;
  const validate = ajv.getSchema(`boards${at}/content/${pointer(response.headers.get('content-type'))}/schema`)!;
  expect(validate(body), ajv.errorsText(validate.errors)).toBe(true);
}

/** A server with one board and one card. Every answer is held to the document. */
async function deploy(fault?: BoardsFault) {
  const { url, close } = await start({ fault: fault?.create() });
  onTestFinished(close);
  async function send(method: string, path: string, json?: unknown, key: string | null = keys[0]) {
    const headers = { 'content-type': 'application/json', ...(key && { 'x-api-key': key }) };
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(json) });
    const body: any = response.status === 204 ? undefined : await response.json();
    expectDocumented(method, path, response, body);
    return { status: response.status, body };
  }
  const make = async (path: string, json: unknown) => `${path}/${(await send('POST', path, json)).body.id}`;
  const board = await make('/boards', { name: 'Launch', contact: 'ada@example.com' });
  const card = await make(`${board}/cards`, { title: 'Write', priority: 'high', dueOn: '2028-02-29' });
  return { send, make, board, card };
}

/** By fault, whether its law holds over a few requests. */
const witnesses: Record<string, (api: Awaited<ReturnType<typeof deploy>>) => Promise<boolean>> = {
  async 'list-keeps-old-title'({ send, board, card }) {
    await send('PATCH', card, { title: 'Edit' });
    return (await send('GET', `${board}/cards`)).body.items[0].title === 'Edit';
  },
  'update-resets-priority': async ({ send, card }) =>
    (await send('PATCH', card, { points: 3 })).body.priority === 'high',
  async 'refused-update-half-applied'({ send, board }) {
    await send('PATCH', board, { name: 'Other', color: 'red' });
    return (await send('GET', board)).body.name === 'Launch';
  },
  async 'removed-card-still-reads'({ send, card }) {
    await send('DELETE', card);
    return (await send('GET', card)).status === 404;
  },
  'total-ignores-filter': async ({ send, board }) => (await send('GET', `${board}/cards?status=done`)).body.total === 0,
  'card-through-any-board': async ({ send, make, board, card }) =>
    (await send('GET', card.replace(board, await make('/boards', { name: 'Other' })))).status === 404,
  'update-crosses-tenants': async ({ send, board }) => (await send('PATCH', board, {}, keys[1])).status === 404,
  async 'concurrent-update-lost'({ send, card }) {
    // Two connections are opened first, so that the writes arrive together.
    await Promise.all([send('GET', card), send('GET', card)]);
    for (let points = 1; points <= 3; points++) {
      await Promise.all([send('PATCH', card, { points }), send('PATCH', card, { notes: `${points}` })]);
      const { body } = await send('GET', card);
      if (body.points !== points || body.notes !== `${points}`) return false;
    }
    return true;
  },
  'finish-skips-doing': async ({ send, card }) => (await send('POST', `${card}/finish`)).status === 409,
  'cards-listed-without-key': async ({ send, board }) =>
    (await send('GET', `${board}/cards`, undefined, null)).status === 401,
};

describe('the Boards example', () => {
  test('moves a card through its states, and removes it with its board', async () => {
    const { send, board, card } = await deploy();
    for (const [step, status] of Object.entries({ start: 'doing', finish: 'done', reopen: 'todo' })) {
      expect((await send('POST', `${card}/${step}`)).body.status).toBe(status);
      expect((await send('POST', `${card}/${step}`)).status).toBe(409);
    }
    expect((await send('DELETE', board)).status).toBe(204);
    expect((await send('GET', card)).status).toBe(404);
  });

  test('pages and filters', async () => {
    const { send, make } = await deploy();
    for (const name of ['a', 'b', 'c']) await make('/boards', { name, kind: 'personal' });
    const { body } = await send('GET', '/boards?kind=personal&offset=1&limit=1');
    expect(body).toMatchObject({ items: [{ name: 'b' }], total: 3 });
    for (const query of ['limit=0', 'limit=101', 'offset=-1', 'offset=', 'kind=x'])
      expect((await send('GET', `/boards?${query}`)).status, query).toBe(400);
  });

  test('accepts exactly the fields that the document allows', async () => {
    const { send, board, card } = await deploy();
    const texts = ['', '😀'.repeat(80), 'x'.repeat(81), '#00ff00', 'a@b.co', 'low', '2027-02-29', '0001-01-01'];
    const values = [...texts, null, 0, 1.5, 101, [], ['a'], [''], {}];
    for (const [path, schema] of Object.entries({ [board]: 'BoardFields', [card]: 'CardFields' }))
      for (const name of Object.keys(document.components.schemas[schema].properties))
        for (const body of values.map((value) => ({ [name]: value }))) {
          const valid = ajv.validate(`boards#/components/schemas/${schema}`, body);
          expect(await send('PATCH', path, body), JSON.stringify(body)).toMatchObject(
            valid ? { status: 200, body } : { status: 400 },
          );
        }
  });

  test.each(faults)('$name breaks a law that the server keeps: $law', async (fault) => {
    expect(await witnesses[fault.name]!(await deploy())).toBe(true);
    expect(await witnesses[fault.name]!(await deploy(fault))).toBe(false);
  });
});
