import {
  asWritten,
  check,
  definePack,
  defineRule,
  defineSequence,
  type Field,
  maybe,
  type Pack,
  type PackRule,
  values,
} from '@turnwise/conformance';
import { describe, expect, it, onTestFinished } from 'vitest';
import { start } from '../../examples/boards/server.js';

type Fault = (request: any, next: (request: any) => any) => any;

async function run(pack: Partial<Pack>, fault?: Fault, options: object = {}) {
  const { url, close } = await start({ fault } as any);
  onTestFinished(close);
  const packs = [definePack({ name: 'boards', spec: 'examples/boards/openapi.yaml', ...pack })];
  const headers = { 'X-API-Key': 'alice-key' };
  const report = await check({ packs, url, write: true, seed: 1, headers, rules: ['boards/mine'], ...options });
  const statuses = Object.fromEntries(report.apis.boards!.rules.list.map(({ id, status }) => [id.slice(12), status]));
  return { ...report, statuses, ids: report.findings.map(({ id }) => id) };
}

const changing =
  (operation: string, change: (body: any, request: any) => unknown): Fault =>
  async (request, next) => {
    const answer = await next(request);
    return request.operation === operation && answer.status < 300
      ? { ...answer, body: change(answer.body, request) }
      : answer;
  };

const startsInTodo = defineRule({ id: 'mine/starts-in-todo', promise: 'It starts in todo.', operation: 'createCard' });
const created = defineRule({
  id: 'mine/created',
  promise: 'A card is as it was given.',
  operation: 'createCard',
  also: [startsInTodo],
  async check({ api, make, expect, part }) {
    const path = await make('board');
    for (const title of ['one', 'two']) {
      await part(title, async () => {
        const card = await api.createCard({ path, body: { title } });
        expect.soft(card, startsInTodo, 'It is elsewhere.').toMatchObject({ status: 'todo' });
        expect(card.title, { cause: title }).toBe(title);
      });
    }
  },
});

it('judges the rules that a check names, and each of its parts by itself', async () => {
  expect((await run({ rules: [created] })).statuses).toEqual({ created: 'passed', 'starts-in-todo': 'passed' });
  const second = changing('createCard', (card) =>
    card.title === 'two' ? { ...card, title: 'x', status: 'done' } : card,
  );
  const { ids, findings } = await run({ rules: [created] }, second);
  expect(ids.toSorted()).toEqual(['boards/mine/created:two', 'boards/mine/starts-in-todo']);
  expect(findings.map(({ steps }) => steps.length)).toEqual([2, 2]);
});

it('lets a check catch a failure, and a warning end it', async () => {
  const rule = (severity: 'error' | 'warning', caught: boolean) =>
    defineRule({
      id: 'mine/a',
      promise: 'It holds.',
      severity,
      async check({ api, expect }) {
        const { total } = await api.listBoards();
        try {
          expect(total).toBe(7);
        } catch (error) {
          if (!caught) throw error;
        }
      },
    });
  expect(await run({ rules: [rule('error', true)] })).toMatchObject({ verdict: 'passed', ids: [] });
  expect(await run({ rules: [rule('warning', false)] })).toMatchObject({ verdict: 'passed', ids: ['boards/mine/a'] });
});

it('shows a rule every answer of its operation, with those before it', async () => {
  const freshIds = defineRule({
    id: 'mine/fresh-ids',
    promise: 'No id is given twice.',
    operation: 'createCard',
    onAnswer({ expect }, { ok, body }, earlier) {
      const ids = earlier.filter(({ ok, operation }) => ok && operation === 'createCard').map((one) => one.body.id);
      if (ok) expect(ids).not.toContain(body.id);
    },
  });
  const only = { include: ['POST /boards$', 'POST .*cards$', 'DELETE'], runs: 0 };
  expect((await run({ rules: [created, freshIds] }, undefined, only)).statuses['fresh-ids']).toBe('passed');
  const sameId = changing('createCard', (card) => ({ ...card, id: '00000000-0000-4000-8000-000000000001' }));
  expect((await run({ rules: [created, freshIds] }, sameId, only)).ids).toEqual(['boards/mine/fresh-ids']);
});

it('runs rules as the commands of a sequence, and shrinks one that fails', async () => {
  type Model = { path?: object; notes?: string };
  const add = defineRule({
    id: 'mine/added',
    promise: 'A new card is in todo.',
    operation: 'createCard',
    async check({ api, make, expect, through }, _, model: Model) {
      await through(['card', 'none', 'createCard', 'todo'], async () => {
        Object.assign(model, { path: await make('card'), notes: undefined });
        expect(await api.getCard({ path: model.path })).toMatchObject({ status: 'todo' });
      });
    },
  });
  const edit = defineRule({
    id: 'mine/edited',
    promise: 'An update keeps the notes that it does not name.',
    operation: 'updateCard',
    given: { notes: maybe(values.line()) },
    async check({ api, expect }, { notes }, model: Model) {
      if (!model.path) return;
      model.notes = notes ?? model.notes;
      const card = await api.updateCard({ path: model.path, body: { title: 'Edited', notes } });
      expect(card).toMatchObject({ notes: asWritten('notes', model.notes) });
    },
  });
  const cards = defineSequence({
    id: 'cards',
    model: (): Model => ({}),
    commands: { add, edit },
    walks: {
      plain: [
        ['add', {}],
        ['edit', {}],
      ],
    },
    random: { opening: [['add', {}]], length: 10, weights: { add: 0 } },
  });
  const pack = {
    rules: [cards],
    transitions: [{ subject: 'card', from: 'none', by: 'createCard', to: 'todo', rule: add }],
  };
  const clean = await run(pack, undefined, { runs: 2 });
  expect(clean.statuses).toEqual({ added: 'passed', edited: 'passed' });
  expect(clean.apis.boards!.transitions.list).toMatchObject([{ subject: 'card', status: 'passed' }]);
  const forgets = changing('updateCard', (card, { body }) => ({ ...card, notes: body.notes ?? 'gone' }));
  const { ids, findings } = await run(pack, forgets, { runs: 2 });
  expect(ids).toEqual(['boards/mine/edited']);
  expect(findings[0]!.recipe.input).toHaveLength(3);
});

it('keeps to what a pack says that an operation costs, and must not be sent', async () => {
  const scarce = await run({
    rules: [created],
    operations: { createCard: { spends: ['cards'] } },
    allowances: { cards: 0 },
  });
  expect(scarce.statuses.created).toBe('skipped');
  const titles: string[] = [];
  const unsafe = ({ body }: any) => (body.title === 'two' ? 'No twos.' : undefined);
  await run(
    { rules: [created], operations: { createCard: { unsafe } } },
    changing('createCard', (card) => titles.push(card.title) && card),
  );
  expect(titles).toEqual(['one']);
});

it("stops the run at what a pack's preflight finds", async () => {
  const preflight: Pack['preflight'] = async ({ misconfigured }) => misconfigured('token', 'is of another kind.');
  await expect(run({ rules: [created], preflight })).rejects.toThrow(
    'apis.boards.tenants[0].token is of another kind.',
  );
});

describe("a newcomer's mistake", () => {
  const only = { include: ['GET /boards$', 'POST /boards$', 'DELETE /boards/[^/]*$'], runs: 0 };
  const rule = (id: string, check: PackRule['check'], more: Partial<PackRule> = {}): PackRule => ({
    id: `mine/${id}`,
    promise: 'It holds.',
    ...more,
    async check(t) {
      t.expect(await t.api.listBoards()).toBeDefined();
      await check?.(t, {}, undefined);
    },
  });

  it('leaves its own rule undecided, and no other', async () => {
    const watcher = (id: string, onAnswer: PackRule['onAnswer']) => ({ id, promise: 'It holds.', onAnswer });
    const mistaken = [
      rule('part', (t) => void t.part('a', async () => t.expect(await t.api.listBoards()).toBe(1))),
      rule('through', (t) => void t.through(['no', 'such', 'arrow'], async () => {})),
      rule('verify', (t) => t.verify(Promise.resolve(false) as never)),
      { id: 'mine/idle', promise: 'It holds.', check: (t) => t.api.listBoards() } as PackRule,
      watcher('mine/throws', (_, { body }) => body.no.such),
      watcher('mine/sends', (t) => void t.api.listBoards()),
    ];
    const rules = [...mistaken, watcher('mine/skips', (t) => t.skip('No.')), rule('sound', () => {})];
    expect((await run({ rules }, undefined, only)).statuses).toEqual({
      ...Object.fromEntries(mistaken.map(({ id }) => [id.slice(5), 'undecided'])),
      skips: 'skipped',
      sound: 'passed',
    });
    const forgetful = rule('a', () => {}, { also: [{ id: 'mine/b', promise: 'It holds.' } as PackRule] });
    expect((await run({ rules: [forgetful] }, undefined, only)).statuses).toEqual({ a: 'passed', b: 'undecided' });
  });

  it('in a callback ends the run after its clean-up', async () => {
    const sent: string[] = [];
    const { verdict, apis } = await run(
      { rules: [rule('a', (t) => t.make('board'))], operations: { createBoard: { made: ({ body }) => body.no.such } } },
      (request, next) => sent.push(request.operation) && next(request),
      only,
    );
    expect(verdict).toBe('incomplete');
    expect(apis.boards!.rules.list[0]!.reason).toContain('operations.createBoard.made in the pack boards threw');
    expect(sent.filter((id) => id !== 'listBoards')).toEqual(['createBoard', 'deleteBoard']);
  });

  it('is refused if it makes a callback async that nothing waits for', async () => {
    const rules = [{ id: 'mine/a', promise: 'It holds.', async onAnswer() {} }];
    await expect(run({ rules })).rejects.toThrow('rules[0].onAnswer: This cannot be async');
  });
});

describe('a pack with fields', () => {
  const thing = (kind: string, name: string): Field => ({
    value: async ({ make, other }, { once, tenant }) =>
      (await once('card', () => (tenant === 0 ? make : other.make)('card')))[name],
    refers: { kind },
  });
  const emptyKey = defineRule({ id: 'mine/key-in-header', promise: 'An empty key is refused.', pointer: '#/paths' });
  const pack: Partial<Pack> = {
    fields: { 'path.boardId': thing('board', 'boardId'), 'path.cardId': thing('card', 'cardId') },
    credentials: [
      { label: 'an empty key', rule: emptyKey, outcome: [401], request: () => ({ headers: { 'X-API-Key': '' } }) },
    ],
    operations: { deleteCard: { consumes: true }, deleteBoard: { consumes: true } },
  };
  const options = { rules: [], operations: ['createCard', 'getCard'], otherHeaders: { 'X-API-Key': 'bob-key' } };

  it('has each variant of a request judged', async () => {
    const clean = await run(pack, undefined, options);
    expect([clean.verdict, clean.ids, clean.statuses['key-in-header']]).toEqual(['passed', [], 'passed']);
    const refusesMost: Fault = (request, next) =>
      next(request.body?.points === 100 ? { ...request, body: {} } : request);
    expect((await run(pack, refusesMost, options)).ids).toEqual(['boards/requests/valid-accepted:createCard']);
  });

  it('keeps the laws from generating a value for a field that is fixed', async () => {
    const notes = new Set<unknown>();
    const fields = { ...pack.fields, 'body.notes': { fixed: true } };
    const seen = changing('createCard', (card, { body }) => notes.add(body.notes) && card);
    const resources = { board: { create: 'createBoard' }, card: { create: 'createCard' } };
    await run({ fields, resources }, seen, { rules: ['boards/card/listed-once'], runs: 1 });
    expect([...notes]).toEqual([undefined]);
  });

  it('is refused for a location that no request has', async () => {
    await expect(run({ fields: { 'body.titel': {} } })).rejects.toThrow(
      'There is no location "body.titel". Did you mean "body.title"?',
    );
  });
});
