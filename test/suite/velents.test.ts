import { check, type Report } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { catalogue } from '../../bench/faults/catalogue/velents.ts';
import { deploy } from '../../bench/faults/deploy.ts';
import type { Layer } from '../../bench/faults/fault.ts';
import { after, chain, on } from '../../bench/faults/layers.ts';
import { checkWith, findingsFor } from '../../bench/faults/measure.ts';
import { idsOf, serve } from './against.ts';

const fault = (id: string) => catalogue.faults.find((one) => one.id === id)!;
const basic = ({ agentToken, supportToken }: any) => ({ agentToken, supportToken });
const skipped = (report: Report) => report.apis.velents!.rules.list.filter(({ status }) => status === 'skipped');

/** A reference server behind faults or layers, with all that the suite sends to it. */
async function watched(...parts: (string | Layer)[]) {
  const wire: { operation: string; text: string; status: number }[] = [];
  const watch: Layer = async ({ operation, text }, next) => {
    const reply = await next();
    wire.push({ operation, text, status: reply.status });
    return reply;
  };
  const mutations = [watch, ...parts].map((part) =>
    typeof part === 'string' ? fault(part) : { id: 'test', does: '', layers: () => ({ api: part }) },
  );
  const { config, close } = await deploy('velents', mutations);
  onTestFinished(close);
  const count = (operation: string, status: number) =>
    wire.filter((one) => one.operation === operation && one.status === status).length;
  return { wire, count, listeners: config.listeners!, target: config.apis.velents! };
}

const run = (velents: object, options: object = {}, listeners?: object) =>
  check({ config: { apis: { velents }, listeners } as any, seed: 1, runs: 0, ...options });

test('the reference server keeps every rule, and shows every response and transition', async () => {
  const report = await checkWith('velents', [], 1);
  expect([idsOf(report), skipped(report)]).toEqual([[], []]);
  const { operations, responses, transitions } = report.apis.velents!;
  expect(operations).toMatchObject({ covered: 11, total: 11 });
  expect(responses).toEqual({ covered: 40, total: 40 });
  expect(transitions.covered).toBe(transitions.total);
  expect(report.requests).toBeLessThanOrEqual(1400);
}, 180_000);

describe('on a target that is not disposable', { timeout: 180_000 }, () => {
  async function realTime() {
    const server = await startServer({ apis: ['velents'], log: false });
    onTestFinished(() => server.close());
    return server.config.apis.velents!;
  }

  test('basic credentials pass with real windows, and leave a quarter of each quota', async () => {
    const { url, tenants } = await realTime();
    const shares: number[] = [];
    const fetch: typeof globalThis.fetch = async (input, init) => {
      const response = await globalThis.fetch(input, init);
      const [remaining, limit] = ['remaining', 'limit'].map((name) => response.headers.get(`x-ratelimit-${name}`));
      if (limit) shares.push(Number(remaining) / Number(limit));
      return response;
    };
    // With less than a window to run in, any wait for a quota would show as a part that was left out.
    const config = { apis: { velents: { url, tenants: [basic(tenants[0])] } }, limits: { seconds: 59 } };
    const report = await check({ config, seed: 1, fetch });

    expect([report.verdict, idsOf(report)]).toEqual(['passed', []]);
    expect(Math.min(...shares)).toBeGreaterThanOrEqual(0.25);
    const { leftovers, omitted, operations } = report.apis.velents!;
    expect(leftovers).toHaveLength(4);
    expect(operations.covered).toBe(9);
    expect(Object.keys(omitted).filter((reason) => !/^Set (apis\.velents|listeners)\./.test(reason))).toEqual([]);
    expect(Object.fromEntries(skipped(report).map(({ id, reason }) => [id, reason]))).toMatchObject({
      'velents/isolation/foreign-id-refused': 'Set apis.velents.tenants[1].',
      'velents/limits/enforced': 'Set apis.velents.disposable.',
      'velents/webhooks/payload': 'Set apis.velents.sandboxPhone.',
    });
  });

  test.each(['agentToken', 'supportToken'] as const)('%s alone is enough', async (field) => {
    const { url, tenants } = await realTime();
    const report = await run({ url, tenants: [{ [field]: tenants[0]![field] }] });
    expect([report.verdict, idsOf(report)]).toEqual(['passed', []]);
    const other = field === 'agentToken' ? 'supportToken' : 'agentToken';
    expect(skipped(report).map(({ reason }) => reason)).toContain(`Set apis.velents.tenants[0].${other}.`);
  });

  test('every fixture, and faults to shrink, still leave at most 5 tickets and meet no 429', async () => {
    const ids = ['urgent-stored-as-high', 'history-newest-first', 'list-page-reversed', 'message-escaped'];
    const { target, listeners, wire, count } = await watched(...ids);
    const report = await run({ ...target, disposable: false }, { runs: 2 }, listeners);
    expect(ids.filter((id) => findingsFor(fault(id), report).length > 0)).toEqual(ids);
    expect(count('createTicket', 201)).toBe(5);
    expect(count('dispatch', 202) + count('createBatch', 202)).toBeLessThanOrEqual(12);
    expect(wire.filter(({ status }) => status === 429)).toEqual([]);
  });

  test('a target that stores the tickets which it refuses is not given many', async () => {
    let stored = 0;
    const counting = after('createTicket', () => stored++);
    const storing = on('createTicket', async (request, next) => {
      const reply = await next();
      if (reply.status === 422) await next({ ...request, body: { subject: String(request.body?.subject) } });
      return reply;
    });
    const { target } = await watched(chain(storing, counting));
    const report = await run({ ...target, disposable: false, tenants: [basic(target.tenants[0])] });
    expect(idsOf(report)).toEqual(['velents/requests/refusal-changes-nothing:createTicket']);
    expect(stored).toBeLessThanOrEqual(5);
  });
});

test('no run sends a phone but the sandbox number, or a URL but the listener', { timeout: 240_000 }, async () => {
  // A target that takes anything makes the suite repeat and shrink its invalid requests.
  let lax = false;
  const { target, listeners, wire } = await watched(
    on(['dispatch', 'createBatch'], async (_, next) => (lax ? { status: 202 } : next())),
  );
  const ours = `http://127.0.0.1:${listeners.webhook!.port}/`;
  const cases = fc.record({
    seed: fc.nat(),
    sandboxPhone: fc.option(fc.stringMatching(/^\+120255501\d\d$/), { nil: undefined }),
    listening: fc.boolean(),
    disposable: fc.boolean(),
    lax: fc.boolean(),
  });
  const property = fc.asyncProperty(cases, async ({ seed, sandboxPhone, listening, disposable, ...given }) => {
    lax = given.lax;
    wire.length = 0;
    const tenants = target.tenants.map(({ agentToken }) => ({ agentToken }));
    const velents = { url: target.url, tenants, sandboxPhone, disposable, webhookWaitMs: 150 };
    await run(velents, { seed }, listening ? { webhook: listeners.webhook } : undefined);

    const sent = wire.filter(({ operation }) => operation === 'dispatch' || operation === 'createBatch');
    const valuesOf = (key: string) =>
      sent.flatMap(({ text }) =>
        [...text.matchAll(new RegExp(`"${key}":("[^"]*"|[^,}]*)`, 'g'))].map((match) => match[1]!),
      );
    const phones = valuesOf('phone');
    expect(phones.length).toBeGreaterThan(20);
    expect(phones.filter((phone) => phone !== `"${sandboxPhone}"` && /\d/.test(phone))).toEqual([]);
    const links = valuesOf('link').filter((link) => !['null', 'true', '"<not a link>"'].includes(link));
    expect(links.length > 0).toBe(listening);
    expect(links.filter((link) => !link.startsWith(`"${ours}`))).toEqual([]);
    if (!lax) expect(sent.some(({ status }) => status === 202)).toBe(sandboxPhone !== undefined);
  });
  const everything = { seed: 1, sandboxPhone: '+12025550100', listening: true, disposable: true, lax: true };
  const examples = [
    everything,
    { ...everything, sandboxPhone: undefined },
    { ...everything, sandboxPhone: undefined, lax: false },
  ];
  await fc.assert(property, { seed: 1, numRuns: 7, examples: examples.map((one) => [one]), endOnFailure: true });
});

test('a link to another origin gets no request', async () => {
  const visits: unknown[] = [];
  const elsewhere = await serve((request, response) => response.end(String(visits.push(request.url))));
  const { target } = await watched(
    after('listTickets', ({ links }) => {
      for (const [name, link] of Object.entries<any>(links))
        links[name] = link?.replace(/^http:\/\/[^/]+/, elsewhere) ?? null;
    }),
  );
  const report = await run(target, { rules: ['velents/paging'] });
  expect([report.apis.velents!.rules.passed, visits]).toEqual([2, []]);
});

test('silence at the webhook listener is no finding, unless the config says how long it may last', async () => {
  const { target, listeners } = await watched(on(['dispatch', 'createBatch'], async () => ({ status: 202 })));
  const silent = (disposable: boolean) =>
    run({ ...target, disposable, webhookWaitMs: 100 }, { rules: ['velents/outbound/one-'] }, listeners);
  const unheard = await silent(false);
  expect([unheard.verdict, unheard.findings]).toEqual(['incomplete', []]);
  expect(unheard.apis.velents!.incomplete).toContain('listeners.webhook');
  expect(idsOf(await silent(true))).toEqual([
    'velents/outbound/one-conversation',
    'velents/outbound/one-conversation-per-row',
  ]);
});

test('the preflight names a token that lacks an ability, a wrong category, and a tenant with no token', async () => {
  const { target } = await watched();
  const { supportToken, tokensWithout } = target.tenants[0]!;
  const having = (tenant: object) => run({ url: target.url, tenants: [tenant] });
  await expect(having({ supportToken: tokensWithout!['Tickets-History'] })).rejects.toThrow(
    'tenants[0].supportToken lacks the ability Tickets-History',
  );
  await expect(having({ supportToken, categoryId: 999_999 })).rejects.toThrow(
    'tenants[0].categoryId is not a category',
  );
  await expect(having({})).rejects.toThrow('Set at least one of them');
});
