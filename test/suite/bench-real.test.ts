import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Report } from '@turnwise/conformance';
import { describe, expect, onTestFinished, test } from 'vitest';
import { foundAs } from '../../bench/faults/bare/credit.ts';
import type { Fault } from '../../bench/faults/fault.ts';
import { freePort } from '../../bench/free-port.ts';
import { crashedIn, NO_OPERATION, reachedIn, startCountingProxy } from '../../bench/real/counting-proxy.ts';
import { readLabels } from '../../bench/real/labels.ts';
import { createMatcher } from '../../bench/real/operations.ts';
import { compare } from '../../bench/real/planted/readings.ts';
import { type Results, targetsOf } from '../../bench/real/targets.ts';

describe('the benchmark on real servers', () => {
  test('gives a request to the template whose first differing segment is literal', () => {
    const match = createMatcher(
      ['GET /{a}/b', 'GET /a/{id}', 'GET /a/{id}.{type}', 'GET /a/new', 'PUT /a/{id}'],
      '/v1',
    );
    expect(match('GET', '/v1/a/b')).toBe('GET /a/{id}');
    expect(match('GET', '/v1/a/new?next=/a/1')).toBe('GET /a/new');
    expect(match('GET', '/v1/a/1.diff')).toBe('GET /a/{id}.{type}');
    expect(match('PUT', '/v1/a/new')).toBe('PUT /a/{id}');
    expect([match('GET', '/a/1'), match('GET', '/v1/a/'), match('GET', '/v1/a/1/2')]).toEqual(Array(3).fill(undefined));
  });

  test('counts what was reached, and keeps excluded operations from the server', async () => {
    const arrived: unknown[] = [];
    const server = createServer(({ url, method }, response) => {
      arrived.push(url);
      response.writeHead(method === 'POST' ? 500 : 200).end('said');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const port = await freePort();
    const { counts, close } = await startCountingProxy({
      port,
      upstream: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      basePath: '',
      operations: ['GET /a/{id}', 'POST /a', 'GET /hooks'],
      isExcluded: (operation) => operation.includes('/hooks'),
    });
    onTestFinished(() => void [close(), server.close()]);
    for (const path of ['/a/hooks', '/hooks', '/hooks/', '/other']) await fetch(`http://127.0.0.1:${port}${path}`);
    await (await fetch(`http://127.0.0.1:${port}/a`, { method: 'POST', body: 'sent' })).text();

    expect(arrived).toEqual(['/a/hooks', '/other', '/a']);
    expect([counts.requests, reachedIn(counts), crashedIn(counts)]).toEqual([5, ['GET /a/{id}'], ['POST /a']]);
    expect(counts.refused).toEqual({ 'GET /hooks': 1, [NO_OPERATION]: 1 });
    expect(counts.crashes['POST /a']).toMatchObject([{ body: 'sent', answer: 'said' }]);
  });

  test('tells a change to planted data from a thing left behind', () => {
    const read = async () => [];
    const readings = [
      { name: 'repos', read, open: true, ignore: ['seen'] },
      { name: 'issues', read },
      { name: 'team', read },
    ];
    const before = [[{ id: 1, name: 'a', seen: 1 }, { id: 2 }], [], {}];
    const after = [[{ id: 3 }, { id: 1, name: 'b', seen: 2 }], [{ id: 7 }], new Error('404')];
    expect(compare(readings, before, after)).toEqual({
      changes: [
        'repos.1.name: "a" became "b"',
        'repos.2: {"id":2} became nothing',
        'issues.7: nothing became {"id":7}',
        'team can no longer be read: 404',
      ],
      leftovers: ['repos: "3"'],
    });
  });

  test("meets a target only on evidence: a finding for the peer's 500, and a label for each error", () => {
    const run = { requests: 1, statuses: {}, crashes: { 'POST /a': [] }, refused: {}, changes: [], callsOut: [] };
    function stateOf(target: string, status: number, labels = {}) {
      const steps = [{ operation: 'make', response: { status } }];
      const apis = { x: { operations: { list: [{ id: 'make', method: 'POST', path: '/v1/a' }] } } };
      const report = { apis, findings: [{ id: 'x/a', severity: 'error', steps, also: [] }] };
      const results = { subject: { basePath: '/v1', operations: 1 }, ours: run, peer: run, report, labels };
      return targetsOf(results as unknown as Results).find((one) => one.target.includes(target))?.state;
    }
    expect([stateOf('500s', 500), stateOf('500s', 400)]).toEqual(['met', 'missed']);
    const labelled = (label: string) => stateOf('No error', 500, { 'x/a': { label } });
    expect([stateOf('No error', 500), labelled('duplicate'), labelled('false alarm')]).toEqual([
      'open',
      'met',
      'missed',
    ]);
  });

  test('has labels that it can read', () => {
    expect(readLabels).not.toThrow();
  });
});

test('a run with no pack is credited only for a new finding at an operation of the fault', () => {
  const list = [
    { id: 'theirs', method: 'GET', path: '/chat/conversation/{other}/history' },
    { id: 'elsewhere', method: 'GET', path: '/chat/conversation/list' },
  ];
  const reportOf = (...findings: object[]) =>
    ({ apis: { bare: { operations: { list } } }, findings }) as unknown as Report;
  const fault = { operations: ['getChatConversationHistory'] } as Fault;
  const finding = { id: 'bare/a', api: 'bare', operation: 'theirs', severity: 'warning', also: [] };
  const error = { ...finding, id: 'bare/b', severity: 'error' };
  expect(foundAs('domus', fault, reportOf(finding), reportOf())).toBe('warning');
  expect(foundAs('domus', fault, reportOf(finding, error), reportOf())).toBe('error');
  expect(foundAs('domus', fault, reportOf(finding), reportOf(finding))).toBeUndefined();
  expect(foundAs('domus', fault, reportOf({ ...error, operation: 'elsewhere' }), reportOf())).toBeUndefined();
});
