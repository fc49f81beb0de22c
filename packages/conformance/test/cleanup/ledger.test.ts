import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { journalsIn, readJournal } from '../../src/cleanup/journal.ts';
import { changedTenants, isRunning } from '../../src/cleanup/run-identity.ts';
import { FakeTarget, type Fate, ledgerOn } from './fake-target.ts';

const root = mkdtempSync(join(tmpdir(), 'turnwise-ledger-'));
afterAll(() => rmSync(root, { recursive: true }));
const folder = () => mkdtempSync(join(root, 'out-'));
const unnamed = { body: {} };
const ago = (ms: number) => ({ created_at: new Date(Date.now() - ms).toISOString() });

function setUp(out?: string, tenants?: object[]) {
  const fake = new FakeTarget();
  return { fake, ...ledgerOn(fake, out, tenants) };
}

/** Does what `clean` does with the one journal in a folder. */
async function cleanFrom(out: string, fake: FakeTarget, tenants?: object[]) {
  const journal = await readJournal(journalsIn(out)[0]!);
  const { ledger, cleanUp, session } = ledgerOn(fake, undefined, tenants);
  if (journal) ledger.restore(journal.lines, changedTenants(journal.header, session.target));
  await cleanUp();
  return ledger;
}

describe('the ledger', () => {
  test('keeps two kinds with one numeric id apart', async () => {
    const { fake, ledger, create, record, cleanUp } = setUp();
    expect(create('conversation', 'answered').exchange!.made).toEqual([{ kind: 'conversation', id: '1' }]);
    expect([ledger.isOurs(1), ledger.isOurs('1', 'conversation'), ledger.isOurs(1, 'chat')]).toEqual([
      true,
      true,
      false,
    ]);
    create('chat', 'answered');
    record('deleteConversation', { path: { conversation_id: 1 } }, 204);
    expect(ledger.pending).toBe(1);
    await cleanUp();
    expect(fake.requests).toEqual(['DELETE /api/v1/chats/1']);
  });

  test('takes an id that is given out again, and never a number that was rounded', async () => {
    const { fake, create, cleanUp } = setUp();
    fake.idOf = () => 7;
    for (const trial of [{}, {}]) {
      create('chat', 'answered', {}, trial);
      await cleanUp(trial);
    }
    expect(fake.rows).toEqual([]);
    fake.idOf = () => 2 ** 53;
    expect(create('chat', 'answered').exchange!.made).toEqual([]);
  });

  test("removes a trial's own things, newest first, each with the credential that made it", async () => {
    const { fake, ledger, create, cleanUp } = setUp();
    const trial = {};
    create('chat', 'answered', { token: 'first-jwt' }, trial);
    const shared = create('chat', 'answered', {}, trial);
    create('chat', 'answered', { tenant: 1 }, trial);
    ledger.handOver([shared.exchange!]);
    await cleanUp(trial);
    expect([fake.requests, fake.rows]).toEqual([['DELETE /api/v1/chats/3', 'DELETE /api/v1/chats/1'], [shared.row]]);
  });

  test.each([
    ['a replica that lags', () => Response.json({}, { status: 404 })],
    ["a gateway's page", () => new Response('<html>', { headers: { 'content-type': 'text/html' } })],
  ])('tries again at the end after %s', async (_, answer) => {
    const { fake, create, cleanUp } = setUp();
    fake.idOf = (count) => `chat_${count}`;
    const trial = {};
    create('chat', 'answered', {}, trial);
    fake.front = answer;
    await cleanUp(trial);
    fake.front = () => undefined;
    await cleanUp();
    expect(fake.rows).toEqual([]);
  });

  test('renews a token that has expired by the time of clean-up', async () => {
    const tokenFrom = { command: 'mkdir once && echo old || echo first-key', cwd: folder() };
    const { fake, session, create, cleanUp } = setUp(undefined, [{ tokenFrom }]);
    await session.tokens.start();
    create('chat', 'answered', { token: 'old' }).row.token = 'first-key';
    fake.front = (_method, _path, token) => (token === 'old' ? Response.json({}, { status: 401 }) : undefined);
    await cleanUp();
    expect(fake.rows).toEqual([]);
  });

  test('lists what stays, and counts the documents behind messages', async () => {
    const { ledger, record } = setUp();
    record('createChatActor', {}, 201, { id: 'act_1' });
    record('addConversationMessage', {}, 201, { document_id: 'doc_1' });
    record('addConversationMessage', {}, 400, {});
    for (const status of ['completed', 'requires_action']) record('generateConversationMessage', {}, 200, { status });
    expect(ledger.leftovers()).toMatchObject([{ kind: 'actor', id: 'act_1' }]);
    expect(ledger.sideEffects()).toEqual({ document: 2 });
  });
});

describe('a create that was never answered', () => {
  test.each([0, 200])('is found by its mark, behind %i rows of a list of 200', async (before) => {
    const { fake, ledger, create, cleanUp } = setUp();
    const plant = (count: number) => Array.from({ length: count }, () => fake.add('conversation', 'Theirs'));
    const theirs = plant(before);
    create('conversation', 'lost');
    theirs.push(...plant(200 - before));
    await cleanUp();
    expect([fake.rows, ledger.leftovers()]).toEqual([theirs, []]);
  });

  test('is found in the wrong tenant', async () => {
    const { fake, create, cleanUp } = setUp();
    create('chat', 'lost').row.token = 'second-key';
    await cleanUp();
    expect(fake.rows).toEqual([]);
  });

  test("is not mistaken for somebody's copy", async () => {
    const { fake, ledger, create, cleanUp } = setUp();
    const { name } = create('chat', 'dropped').exchange!.call.body as { name: string };
    const copy = fake.add('chat', `${name} (copy)`);
    await cleanUp();
    expect([fake.rows, ledger.leftovers()]).toMatchObject([
      [copy],
      [{ id: '1', reason: expect.stringMatching(/It was left/) }],
    ]);
  });

  test('is found with no mark where nobody else is at work', async () => {
    const { fake, ledger, create, cleanUp } = setUp();
    const theirs = fake.add('conversation', undefined, ago(2000));
    create('conversation', 'answered');
    create('conversation', 'lost', unnamed);
    create('conversation', 'lost', { body: { name: '' } });
    await cleanUp();
    expect([fake.rows, ledger.leftovers()]).toEqual([[theirs], []]);
  });

  test.each<[string, Fate, object, (fake: FakeTarget) => unknown]>([
    ['two rows fit', 'lost', {}, (fake) => fake.add('conversation', null)],
    ['others are at work', 'lost', {}, (fake) => fake.add('conversation', 'Theirs')],
    ['the row has messages', 'dropped', {}, (fake) => fake.add('conversation', null, { messages: [{}] })],
    ['the row came later', 'dropped', {}, (fake) => fake.add('conversation', null, ago(-20_000))],
    ['the row has no time', 'dropped', {}, (fake) => fake.add('conversation', null, { created_at: '' })],
    ['the request was invalid', 'dropped', { invalid: true }, (fake) => fake.add('conversation', null)],
    ['the server crashed on it', 'crashed', {}, () => {}],
  ])('with no mark removes nothing, and is listed, if %s', async (_, fate, call, meanwhile) => {
    const { fake, ledger, create, cleanUp } = setUp();
    create('chat', 'answered');
    create('conversation', fate, { ...unnamed, ...call });
    meanwhile(fake);
    const there = fake.rows.slice(1);
    await cleanUp();
    expect(fake.rows).toEqual(there);
    expect(ledger.leftovers().map(({ id }) => id)).toEqual(there.flatMap(({ id, name }) => (name ? [] : String(id))));
  });

  test('is listed by its mark where there is no list', async () => {
    const { session, ledger, record, cleanUp } = setUp();
    const call = { body: { name: session.mark() } };
    ledger.intend(session.contract.operations.get('createChatActor')!, call);
    record('createChatActor', call, 0);
    await cleanUp();
    expect(ledger.leftovers()).toEqual([
      { kind: 'actor', id: call.body.name, reason: expect.stringMatching(/may exist/) },
    ]);
  });
});

describe('the journal', () => {
  test('holds no secret and no request, and goes when its run has cleaned up, but not when another has', async () => {
    const out = folder();
    const { fake, create } = setUp(out);
    create('chat', 'cut', { token: 'first-jwt', body: { name: 'hush', system_message: 'hush' } });
    const older = journalsIn(out);
    expect(readFileSync(older[0]!, 'utf8')).not.toMatch(/hush|first-jwt|-key/);
    const next = ledgerOn(fake, out);
    next.create('chat', 'answered');
    expect(journalsIn(out)).toHaveLength(2);
    await next.cleanUp();
    expect(journalsIn(out)).toEqual(older);
  });

  test('stays while something could not be removed or looked for', async () => {
    const out = folder();
    const { fake, ledger, create, cleanUp } = setUp(out);
    create('chat', 'answered');
    create('chat', 'lost');
    fake.front = () => Response.json({}, { status: 500 });
    await cleanUp();
    expect(ledger.leftovers().map(({ reason }) => reason)).toEqual([
      'deleteChat failed: status 500.',
      expect.stringContaining('listChats failed: status 500.'),
    ]);
    fake.front = () => undefined;
    expect((await cleanFrom(out, fake, [{ token: 'another-key' }])).unfinished()).toEqual(ledger.unfinished());
    expect([(await cleanFrom(out, fake)).unfinished(), fake.rows]).toEqual([[], []]);
  });

  test("is finished with a new credential, once that proves to be the same tenant's", async () => {
    const out = folder();
    const { fake, create } = setUp(out);
    for (const fate of ['answered', 'answered', 'dropped'] as const) create('chat', fate);
    fake.rows = [{ ...fake.rows[0]!, token: 'new-key' }];
    expect([(await cleanFrom(out, fake, [{ token: 'new-key' }])).unfinished(), fake.rows]).toEqual([[], []]);
  });

  test('that cannot be written stops the run before the create', () => {
    const file = join(folder(), 'file');
    writeFileSync(file, '');
    const { fake, create } = setUp(join(file, 'out'));
    expect(() => create('chat', 'answered')).toThrow(/The journal .* cannot be written \(ENOTDIR\)/);
    expect(fake.rows).toEqual([]);
  });

  test('tells a damaged line, a newer format, and whether its run is going on', async () => {
    const out = folder();
    setUp(out).create('chat', 'cut');
    const file = journalsIn(out)[0]!;
    const { header } = (await readJournal(file))!;
    const reused = { ...header, process: { ...header.process, since: '0' } };
    expect([isRunning(header), isRunning(reused)]).toEqual([true, false]);
    appendFileSync(file, '{"event":\n');
    await expect(readJournal(file)).rejects.toThrow(`${file}:3: This line is not JSON`);
    writeFileSync(file, JSON.stringify({ ...header, formatVersion: 2 }));
    await expect(readJournal(file)).rejects.toThrow('Upgrade Turnwise');
  });
});

test('after any run, ended or killed within any line, exactly what others made is left', () => {
  const step = fc.record({
    by: fc.constantFrom('run', 'run', 'run', 'person', 'another run', 'clean-up'),
    kind: fc.constantFrom('conversation', 'chat'),
    fate: fc.constantFrom<Fate>('answered', 'answered', 'refused', 'lost', 'dropped', 'crashed'),
    call: fc.constantFrom({}, { tenant: 1 }, { token: 'first-jwt' }),
    trial: fc.nat(2),
  });
  const tear = fc.option(fc.nat(100));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), tear, async (steps, torn) => {
    const out = folder();
    const { fake, create, cleanUp } = setUp(out);
    const [another, trials, theirs] = [ledgerOn(fake), [{}, {}, {}], [] as unknown[]];
    for (const { by, kind, fate, call, trial } of steps) {
      if (by === 'run') create(kind, fate, call, trials[trial]);
      if (by === 'clean-up') await cleanUp(trials[trial]);
      if (by === 'person') theirs.push(fake.add(kind, trial ? 'Theirs' : undefined));
      if (by === 'another run') theirs.push(another.create(kind, 'answered').row);
    }
    if (torn === null) {
      await cleanUp();
      expect(journalsIn(out)).toEqual([]);
    } else {
      create('chat', 'answered');
      const file = journalsIn(out)[0]!;
      writeFileSync(
        file,
        readFileSync(file, 'utf8').replace(/.*\n$/, (line) => line.slice(0, torn)),
      );
      expect((await cleanFrom(out, fake)).unfinished()).toEqual([]);
    }
    expect(fake.rows).toEqual(theirs);
  });
  return fc.assert(property, { seed: 11, numRuns: 60 });
});
