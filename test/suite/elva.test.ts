import { check, type Report } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { catalogue } from '../../bench/faults/catalogue/elva.ts';
import { deploy } from '../../bench/faults/deploy.ts';
import { checkWith } from '../../bench/faults/measure.ts';
import { deployment, idsOf } from './against.ts';

// A whole run is some thousand requests, which takes long on a busy machine.
vi.setConfig({ testTimeout: 300_000 });

const mutation = (id: string) => [...catalogue.faults, ...catalogue.variants].find((one) => one.id === id)!;
const basic = ({ url, tenants: [{ token, agentId }] }: any) => ({
  apis: { elva: { url, tenants: [{ token, agentId }] } },
});
const skipReasons = ({ apis }: Report) =>
  [...new Set(apis.elva!.rules.list.filter(({ status }) => status === 'skipped').map(({ reason }) => reason))].sort();

async function deployed(...mutations: Parameters<typeof deploy>[1]) {
  const { config, close } = await deploy('elva', mutations);
  onTestFinished(close);
  return config as any;
}

test('the reference server keeps every rule, and shows every response and transition', async () => {
  const report = await checkWith('elva', [], 1);
  expect([idsOf(report), skipReasons(report)]).toEqual([[], []]);
  const { operations, responses, transitions } = report.apis.elva!;
  expect(operations).toMatchObject({ covered: 6, total: 6 });
  expect(responses).toEqual({ covered: 32, total: 32 });
  expect(transitions.covered).toBe(transitions.total);
  expect(report.requests).toBeLessThanOrEqual(1400);
});

test("one tenant's basic credentials pass within the budget of turns, and each skip names its field", async () => {
  const server = await startServer({ apis: ['elva'], log: false });
  onTestFinished(() => server.close());
  const report = await check({ config: basic(server.config.apis.elva), seed: 1, runs: 0 });

  expect([report.verdict, idsOf(report)]).toEqual(['passed', []]);
  expect(report.apis.elva!.operations.covered).toBe(6);
  expect(Object.keys(report.apis.elva!.omitted).join()).not.toContain('modelTurns');
  expect(skipReasons(report)).toEqual([
    'Set apis.elva.tenants[0].noCreditsToken.',
    'Set apis.elva.tenants[0].orphanConversationId.',
    'Set apis.elva.tenants[0].revokedToken.',
    'Set apis.elva.tenants[1].',
    'Set listeners.model.',
    'Set listeners.tool.',
  ]);
});

test('basic credentials find faults that need no listener', async () => {
  const faults = [
    'stream-without-done',
    'patch-merges',
    'patch-after-end',
    'secret-in-validation-error',
    'history-capped',
  ];
  const config = await deployed(...faults.map(mutation));
  expect(idsOf(await check({ config: basic(config.apis.elva), seed: 1, runs: 0 }))).toEqual([
    'elva/tools/secrets-hidden:answer',
    'elva/end/refuses-writes:updateConversationMetadata',
    'elva/history/kept',
    'elva/metadata/replaced',
    'elva/streams/one-terminal-event',
  ]);
});

test("every tool URL on the wire is the listener's or no address, in invalid, repeated and shrunk requests too", async () => {
  const property = fc.asyncProperty(fc.nat(1_000_000), async (seed) => {
    const urls: unknown[] = [];
    const record = (request: any, next: any) => {
      JSON.stringify(request.body, (key, value) => (key === 'url' && urls.push(value) ? undefined : value));
      return next();
    };
    const faults = ['eleventh-tool-dropped', 'http-tool-accepted', 'turn-message-sticks'].map(mutation);
    const config = await deployed({ id: 'record', does: '', layers: () => ({ api: record }) }, ...faults);
    const rules = ['elva/tools', 'elva/requests/invalid-refused', 'elva/prompt/turn-system-message'];
    expect((await check({ config, seed, runs: 1, rules })).findings).toHaveLength(3);

    const own = new RegExp(`^https?://127\\.0\\.0\\.1:${config.listeners.tool.port}/inbox/`, 'i');
    const others = urls.filter((url) => typeof url !== 'string' || !own.test(url));
    expect(urls.length - others.length).toBeGreaterThan(100);
    expect(new Set(others.map((url) => JSON.stringify(url)))).toEqual(new Set(['"not a URL"', '{}', 'null']));
  });
  await fc.assert(property, { seed: 1, numRuns: 1, endOnFailure: true });
});

test('a target that refuses a private tool URL is asked for a public one, and not blamed', async () => {
  const config = await deployed(mutation('private-tool-urls-refused'));
  const report = await check({ config, seed: 1, runs: 0, rules: ['elva/tools/auth', 'elva/tools/secrets-hidden'] });
  expect(idsOf(report)).toEqual([]);
  expect(skipReasons(report)).toEqual([expect.stringContaining('listeners.tool.publicUrl')]);
});

test('every rule fits the default limit of model turns on a target that is not disposable', async () => {
  const { target, run } = await deployment('elva');
  const report = await run({ runs: 0 }, { apis: { elva: { ...target, disposable: false } } });
  expect([report.verdict, report.apis.elva!.rules.skipped]).toEqual(['passed', 0]);
});

test('a read-only run only reads, and blames nothing', async () => {
  const methods = new Set();
  const { target, run } = await deployment('elva', (request, next) => methods.add(request.method) && next());
  const limits = { readOnly: true };
  const [full, bare] = [await run({}, { limits }), await run({}, { ...basic(target), limits })];
  expect([full.verdict, idsOf(full), bare.verdict, idsOf(bare)]).toEqual(['incomplete', [], 'incomplete', []]);
  expect([...methods]).toEqual(['GET']);
});

test('the preflight names the one wrong field', async () => {
  const { target, run } = await deployment('elva');
  const [tenant, other] = target.tenants;
  const wrong = [
    ['token', tenant.revokedToken],
    ['agentId', other.agentId],
    ['agentId', 'support-agent'],
    ['listenerAgentId', other.agentId],
    ['noCreditsToken', tenant.revokedToken],
    ['noCreditsAgentId', other.agentId],
    ['orphanConversationId', other.agentId],
  ];
  for (const [field, value] of wrong) {
    const elva = { ...target, tenants: [{ ...tenant, [field]: value }] };
    await expect(run({}, { apis: { elva } })).rejects.toThrow(`apis.elva.tenants[0].${field} `);
  }
});

test('a stream that a refusal opens is one fault, and a rule about streams runs only the checks that aim at it', async () => {
  const { run } = await deployment('elva', async (request, next) => {
    const reply = await next();
    const opens = request.operation === 'sendMessage' && reply.status === 409 && request.body?.stream;
    return opens ? { status: 200, events: [] } : reply;
  });
  const report = await run({ rules: ['elva/streams/one-terminal-event'], runs: 0 });
  expect(idsOf(report)).toEqual([]);
  expect(report.apis.elva!.responses.covered).toBeLessThan(20);
});
