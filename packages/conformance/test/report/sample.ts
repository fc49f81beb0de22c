import type { ApiReport, Finding, Report, RuleResult, Step } from '../../src/report/report.ts';

export const hostile = `</pre><script>alert(1)</script>"'&]]>\x1b[2J\x07\x9b\u202e\ud800\0\uffff`;

export function step(method: string, path: string, body?: unknown, rest: Partial<Step> = {}): Step {
  const headers = { authorization: 'Bearer ${TURNWISE_SOAT_1_TOKEN}', 'content-type': 'application/json' };
  return { operation: 'op', request: { method, path, headers, body }, response: { status: 200, headers: {} }, ...rest };
}

export function finding(rest: Partial<Finding> = {}): Finding {
  return {
    id: 'soat/tags/patch-merges',
    api: 'soat',
    rule: 'soat/tags/patch-merges',
    promise: 'PATCH keeps the tags that it does not name.',
    pointer: '#/paths',
    severity: 'error',
    repeats: 'always',
    operation: 'mergeTags',
    message: 'The tags of conv_abcdefgh differ.',
    expected: { a: '1', b: '2' },
    received: { b: '2' },
    steps: [
      step(
        'POST',
        '/api/v1/conversations',
        {},
        {
          response: { status: 201, headers: {}, body: { id: 'conv_abcdefgh' } },
          made: [{ id: 'conv_abcdefgh', pointer: '/id' }],
        },
      ),
      step('PUT', '/api/v1/conversations/conv_abcdefgh/tags', { a: '1' }),
      step('PATCH', '/api/v1/conversations/conv_abcdefgh/tags', { b: '2' }, { operation: 'mergeTags' }),
    ],
    recipe: { scenario: 'tags', seed: 1 },
    also: [],
    ...rest,
  };
}

export function hostileFinding(): Finding {
  const response = { status: 500, headers: { 'x-request-id': hostile }, body: hostile, error: hostile };
  const steps = [step('POST', `/${hostile}`, hostile, { response })];
  const base = finding({ message: hostile, expected: hostile, received: { [hostile]: 1 }, steps });
  return { ...base, id: `${base.id}:${hostile}`, also: [base] };
}

export function report(findings: Finding[] = [finding()], rest: Partial<ApiReport> = {}): Report {
  const rule = (id: string, status: 'passed' | 'failed' | 'skipped', reason?: string) =>
    ({ id, promise: 'A promise.', pointer: '#/paths', status, reason }) as const;
  const operation = (id: string, seen: number) => ({
    id,
    method: 'PATCH',
    path: '/api/v1/tags',
    responses: [
      { status: '200', documented: true, seen },
      { status: '404', documented: true, seen: 0 },
    ],
  });
  const move = { subject: 'conversation', rule: 'soat/states/close', outcome: 'allowed' } as const;
  const failed = findings.length > 0;
  const soat: ApiReport = {
    url: 'http://127.0.0.1:4010/soat',
    requests: 12,
    operations: { covered: 1, total: 2, list: [operation('mergeTags', 3), operation('neverCalled', 0)] },
    responses: { covered: 1, total: 4 },
    rules: {
      passed: failed ? 1 : 2,
      failed: failed ? 1 : 0,
      warned: 0,
      skipped: 2,
      list: [
        rule('soat/tags/patch-merges', failed ? 'failed' : 'passed'),
        { ...rule('soat/states/close', 'passed'), unlisted: true },
        rule('soat/isolation/a', 'skipped', 'Set apis.soat.tenants[1].'),
        rule('soat/isolation/b', 'skipped', 'Set apis.soat.tenants[1].'),
      ],
    },
    transitions: {
      covered: 2,
      total: 3,
      list: [
        { ...move, from: 'open', to: 'closed', operation: 'close', status: 'passed' },
        { ...move, from: 'closed', to: 'open', operation: 'reopen', status: 'not-reached' },
        { ...move, from: 'closed', to: 'closed', operation: 'send', outcome: 'refused', status: 'failed' },
      ],
    },
    inconclusive: {},
    omitted: {},
    leftovers: [],
    ...rest,
  };
  const run = { seed: 7, startedAt: '2026-01-02T03:04:05.000Z', durationMs: 1500, requests: 12 };
  return { formatVersion: 1, verdict: failed ? 'failed' : 'passed', ...run, apis: { soat }, findings };
}

export const CRASH = 'soat/contract/no-server-error';

/** One kind of crash of an operation. The release had one id for all of them. */
export function crash(cause: string, operation = 'createChat', rest: Partial<Finding> = {}): Finding {
  const names = { id: `${CRASH}:${operation}:${cause}`, aliases: [`${CRASH}:${operation}`], rules: [CRASH] };
  return finding({ ...names, rule: CRASH, operation, message: 'The server answered 500.', ...rest });
}

/** The report with these rules too, or in place of those with the same ids. */
export function withRules(from: Report, ...rules: Partial<RuleResult>[]): Report {
  const soat = from.apis.soat!;
  const list = [
    ...soat.rules.list.filter(({ id }) => !rules.some((rule) => rule.id === id)),
    ...rules.map(
      (rule): RuleResult => ({ id: '', promise: 'A promise.', pointer: '#/paths', status: 'passed', ...rule }),
    ),
  ];
  return { ...from, apis: { soat: { ...soat, rules: { ...soat.rules, list } } } };
}
