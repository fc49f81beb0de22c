import assert from 'node:assert/strict';
import { bodyOf, check, definePack, defineRule, fc, type PackRule, text } from '@turnwise/conformance';
import { describe, expect, it, onTestFinished } from 'vitest';
import { start } from '../../examples/boards/server.js';

type Fault = (request: any, next: (request: any) => any) => any;

/** Checks one rule against Boards. */
async function run(rule: PackRule, { fault, ...options }: { fault?: Fault; [option: string]: unknown } = {}) {
  const requests: any[] = [];
  const { url, close } = await start({
    fault(request: any, next: any) {
      requests.push(request);
      return fault ? fault(request, next) : next(request);
    },
  } as any);
  onTestFinished(close);
  const report = await check({
    packs: [definePack({ name: 'boards', spec: 'examples/boards/openapi.yaml', rules: [rule] })],
    url,
    write: true,
    seed: 1,
    headers: { 'X-API-Key': 'alice-key' },
    rules: [`boards/${rule.id}`],
    ...options,
  });
  const left = await (await fetch(`${url}/boards`, { headers: { 'X-API-Key': 'alice-key' } })).json();
  expect(left.total).toBe(0);
  return { ...report, result: report.apis.boards!.rules.list[0]!, requests };
}

const rule = (check: PackRule['check'], given?: PackRule['given']) => ({
  id: 'mine',
  promise: 'It holds.',
  given,
  check,
});

describe('a rule with given values', () => {
  const kept = defineRule({
    id: 'notes/kept',
    promise: 'A card keeps its notes.',
    given: { body: bodyOf('createCard'), notes: text({ maxLength: 200 }) },
    async check({ api, make, expect }, { body, notes }) {
      const card = await api.createCard({ path: await make('board'), body: { ...body, notes } });
      expect(card).toMatchObject({ title: body.title, notes });
    },
  });

  it('runs for several cases, which the seed decides', async () => {
    const notesOf = ({ requests }: { requests: any[] }) =>
      [...new Set(requests.flatMap(({ body }) => body?.notes ?? []))].sort();
    const [first, again] = [await run(kept), await run(kept)];
    expect([first.verdict, first.result.status]).toEqual(['passed', 'passed']);
    expect(notesOf(first).length).toBeGreaterThanOrEqual(8);
    expect(notesOf(again)).toEqual(notesOf(first));
  });

  it('is one finding, confirmed and shrunk', async () => {
    const fault: Fault = (request, next) => {
      const notes = request.body?.notes?.replace(/[^ -~\n\t]/g, '?');
      return next(notes ? { ...request, body: { ...request.body, notes } } : request);
    };
    const { findings } = await run(kept, { fault });
    expect(findings).toMatchObject([{ id: 'boards/notes/kept', severity: 'error', repeats: 'always' }]);
    const { steps, expected, received } = findings[0] as any;
    expect(steps).toHaveLength(2);
    expect(Object.keys(steps[1].request.body).sort()).toEqual(['notes', 'title']);
    expect([...expected.notes].length).toBeLessThanOrEqual(8);
    expect(received.notes).toContain('?');
  });

  it('passes if only some cases have something to expect', async () => {
    const sometimes = rule(
      async ({ api, expect }, { wanted }) => {
        const { total } = await api.listBoards();
        if (wanted) expect(total).toBe(0);
      },
      { wanted: fc.boolean(), unused: fc.jsonValue() },
    );
    expect((await run(sometimes)).verdict).toBe('passed');
  });

  it('is refused if the values are not JSON', async () => {
    await expect(run(rule(() => {}, { day: fc.date() }))).rejects.toThrow('given.day: Its values must be JSON');
  });
});

it('offers refusals, whole answers, parents and a second tenant', async () => {
  const all = rule(async ({ api, make, other, expect, unique }) => {
    const [board] = await Promise.all([make('board'), make('board')]);
    const title = unique();
    const path = await make('card', { title }, board);
    const { items } = await api.listCards({ path: board });
    expect(items).toMatchObject([{ title }]);
    expect(new Set(items.map(({ id }: any) => id))).not.toEqual(new Set(['another']));
    expect((await expect(api.finishCard({ path })).toBeRefused(409)).body.detail).toContain('doing');
    await expect(other.api.getCard({ path })).toBeRefused();
    await assert.rejects(api.reopenCard({ path }), { status: 409 });
    expect(await api.getCard({ path }).response()).toMatchObject({
      status: 200,
      headers: { 'content-type': 'application/json' },
    });
  });
  expect((await run(all, { otherHeaders: { 'X-API-Key': 'bob-key' } })).result.status).toBe('passed');
  expect((await run(all)).result).toMatchObject({
    status: 'skipped',
    reason: expect.stringContaining('--other-header'),
  });
  expect((await run(all, { write: false, otherHeaders: { 'X-API-Key': 'bob-key' } })).result.status).toBe('skipped');
});

it.each<[string, PackRule['check'], object]>([
  [
    'a refusal',
    async ({ api, make }) => api.finishCard({ path: await make('card') }),
    { operation: 'finishCard', expected: 'a success', received: 409 },
  ],
  [
    'a missing refusal',
    async ({ api, expect }) => expect(api.listBoards()).toBeRefused(403),
    { message: expect.stringContaining('accepted'), expected: 403, received: 200 },
  ],
  [
    'a failed expectation',
    async ({ api, expect }) => expect((await api.listBoards()).items).not.toHaveLength(0),
    { message: expect.stringMatching(/rules\.test\.ts:\d+/), expected: 'not a length of 0', received: [] },
  ],
  [
    'a failed assertion',
    async ({ api }) => assert.equal((await api.listBoards()).total, 7),
    { expected: 7, received: 0 },
  ],
])('reports %s', async (_, check, finding) => {
  expect((await run(rule(check))).findings).toMatchObject([{ id: 'boards/mine', ...finding }]);
});

it.each<[string, PackRule['check'], RegExp]>([
  ['throws', async ({ make }) => (await make('board')).a.b, /threw at .*rules\.test\.ts:\d+: TypeError/],
  ['sends nothing', ({ expect }) => expect(1).toBe(1), /checked nothing/],
  ['expects nothing', ({ api }) => api.listBoards(), /checked nothing/],
  ['leaves a call behind', ({ make }) => void make('board').then(() => Promise.reject()), /did not wait/],
  [
    'forgets an await',
    async ({ api, make, expect }) => {
      expect(api.listBoards()).toBeRefused();
      expect(await api.getCard({ path: await make('card') })).toBeDefined();
    },
    /did not wait/,
  ],
  ['compares a promise', ({ api, expect }) => expect(api.listBoards()).not.toEqual(1), /given a promise/],
  ['misspells a field', ({ make }) => make('board', { nmae: 'a' }), /Did you mean "name"/],
  ['leaves out a path', ({ api }) => api.getBoard(), /needs path\.boardId/],
])('is undecided about a rule that %s', async (_, check, reason) => {
  const { verdict, result } = await run(rule(check));
  expect([verdict, result.status]).toEqual(['incomplete', 'undecided']);
  expect(result.reason).toMatch(reason);
});

it('lets no catch turn an excluded operation into a pass', async () => {
  const stubborn = rule(async ({ api, expect }) => {
    await api.createBoard({ body: { name: 'a' } }).catch(() => {});
    expect((await api.listBoards()).total).toBe(0);
  });
  const { result, requests } = await run(stubborn, { exclude: ['^POST'] });
  expect(result.status).toBe('skipped');
  expect(requests.map(({ operation }) => operation)).not.toContain('createBoard');
});
