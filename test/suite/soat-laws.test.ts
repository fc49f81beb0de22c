import type { Report } from '@turnwise/conformance';
import { expect, test } from 'vitest';
import type { Layer, Loose } from '../../bench/faults/fault.ts';
import { after, on } from '../../bench/faults/layers.ts';
import { deployment, idsOf } from './against.ts';

const list = 'listConversations';
const only = (...rules: string[]) => ({ rules: rules.map((rule) => `soat/${rule}`), runs: 0 });
const statusOf = (report: Report, rule: string) =>
  report.apis.soat!.rules.list.find(({ id }) => id === `soat/${rule}`)?.status;

const crashing = (operation: string, isHazard: (body: Loose) => boolean): Layer =>
  on(operation, async ({ body }, next) => (isHazard(body) ? { status: 500, body: { error: 'Internal' } } : next()));

/** A tenant that has 120 conversations already. */
async function withLongList(layer?: Layer) {
  const { target, directUrl, run } = await deployment('soat', layer);
  const headers = { authorization: `Bearer ${target.tenants[0].token}`, 'content-type': 'application/json' };
  const url = new URL(`${new URL(target.url).pathname}/api/v1/conversations`.replace('//', '/'), directUrl);
  for (let count = 0; count < 120; count++)
    expect((await fetch(url, { method: 'POST', headers, body: '{}' })).status).toBe(201);
  return run(only('paging/window', 'paging/total'));
}

test('a long list passes, and a row that its pages lose is laid to them and not to the total', async () => {
  expect((await withLongList()).verdict).toBe('passed');
  const skipsOne = on(list, (request, next) => {
    const offset = Number(request.query.offset);
    return next(offset >= 50 ? { ...request, query: { ...request.query, offset: String(offset + 1) } } : request);
  });
  expect(idsOf(await withLongList(skipsOne))).toEqual([`soat/paging/window:${list}`]);
}, 60_000);

test('an offset that is taken for a position is found', async () => {
  const byPosition = on('listConversationMessages', async (request, next) => {
    const reply = await next();
    const { body: all } = await next({ ...request, query: {} });
    if (reply.status !== 200) return reply;
    const { limit, offset } = reply.body;
    const data = all.data.filter(({ position }: Loose) => position >= offset).slice(0, limit);
    return { ...reply, body: { ...reply.body, data } };
  });
  const { run } = await deployment('soat', byPosition);
  expect(idsOf(await run(only('paging/window')))).toEqual(['soat/paging/window:listConversationMessages']);
}, 60_000);

test('the default size is judged although awkward names crash the create', async () => {
  const { run } = await deployment(
    'soat',
    crashing('createConversation', ({ name }) => /[{}]/.test(name ?? '')),
  );
  expect(statusOf(await run(only('paging/default-size')), 'paging/default-size')).toBe('passed');
}, 60_000);

test('a text that only a full page alters is told with one thing', async () => {
  const decodes = after(list, ({ data }) => {
    for (const row of data) row.name = row.name?.replaceAll('%20', ' ');
  });
  const { run } = await deployment('soat', decodes);
  const { findings } = await run(only('paging/default-size', 'values/text-kept'));
  expect(findings.map(({ id, repeats }) => [id, repeats])).toEqual([
    ['soat/values/text-kept:conversation-name', 'always'],
  ]);
  expect(findings[0]!.steps.length).toBeLessThanOrEqual(4);
}, 60_000);

test('a rule is judged with a plain text where the drawn one crashes the server', async () => {
  const { run } = await deployment(
    'soat',
    crashing('createChat', (body) => /[{}]/.test(body.system_message ?? '')),
  );
  const rule = 'completions/stored-system-message';
  expect(statusOf(await run(only(rule)), rule)).toBe('passed');
}, 60_000);

test("a read-only run skips the paging of messages, and writes to nobody's conversation", async () => {
  const { target, run } = await deployment('soat');
  const headers = { authorization: `Bearer ${target.tenants[0].token}`, 'content-type': 'application/json' };
  await fetch(`${target.url}/api/v1/conversations`, { method: 'POST', headers, body: '{}' });
  const apis = { soat: { ...target, disposable: false } };
  const report = await run(only('paging/total'), { apis, limits: { readOnly: true } });
  expect([report.verdict, statusOf(report, 'paging/total')]).toEqual(['passed', 'passed']);
});
