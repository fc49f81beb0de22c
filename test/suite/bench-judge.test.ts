import { readFileSync } from 'node:fs';
import type { Report } from '@turnwise/conformance';
import { describe, expect, test } from 'vitest';
import { type Case, casesOf, isSampled } from '../../bench/faults/cases.ts';
import { loadCatalogues } from '../../bench/faults/catalogues.ts';
import { judge } from '../../bench/faults/judge.ts';
import { surroundings } from '../../bench/faults/surroundings/all.ts';

const catalogues = await loadCatalogues();
const casesUnder = (seed: number) => catalogues.flatMap((catalogue) => casesOf(catalogue, seed));
const soat = (name: string) => casesUnder(1).find((one) => one.api === 'soat' && one.name.startsWith(name)) as Case;

function finding(rule: string, operation = 'listChats', more = {}) {
  const id = `soat/${rule}`;
  return { id, api: 'soat', rule: id, operation, severity: 'error', repeats: 'always', also: [], steps: [], ...more };
}

function shortfalls(one: Case, findings: object[], verdict = 'failed'): string[] {
  return judge(one, { acted: 1, report: { verdict, findings } as Report }).map(({ kind }) => kind);
}

describe('the benchmark', () => {
  test('credits a fault only to an error under its rule and operation', () => {
    const one = soat('tags-patch-replaces');
    const right = finding('tags/patch-merges', 'mergeConversationTags');
    expect(shortfalls(one, [right])).toEqual([]);
    expect(shortfalls(one, [{ ...right, rule: 'soat/writes/read-back' }])).toEqual(['missed']);
    expect(shortfalls(one, [{ ...right, rule: 'soat/writes/read-back', rules: [right.rule] }])).toEqual([]);
    expect(shortfalls(one, [{ ...right, operation: 'listChats' }])).toEqual(['missed']);
    expect(shortfalls(one, [{ ...right, severity: 'warning' }])).toEqual(['missed']);
    expect(shortfalls(one, [right, finding('lists/complete')])).toEqual(['count']);
  });

  test('wants eleven faults told once each and confirmed, with the leak first', () => {
    const one = soat('together');
    const all = one.faults.map(({ rules, operations }) => finding(rules[0] as string, operations?.[0]));
    expect(shortfalls(one, all)).toEqual([]);
    expect(shortfalls(one, all.toReversed())).toEqual(['order']);
    expect(shortfalls(one, [...all, ...all.slice(0, 3)])).toEqual(['count']);
    expect(shortfalls(one, [...all, { ...all[1], repeats: 'unconfirmed' }])).toEqual(['unconfirmed']);
  });

  test('wants the input of each crash shown', () => {
    const crash = (body: object) =>
      finding('contract/no-server-error', 'addConversationMessage', {
        steps: [{ request: { body }, response: { status: 500 } }],
      });
    const [nul, position, role] = [{ message: '\0' }, { position: 'a' }, { role: 'x' }].map(crash);
    expect(shortfalls(soat('crashes'), [nul, position, role] as object[])).toEqual([]);
    expect(shortfalls(soat('crashes'), [nul, position, position] as object[])).toEqual(['missed']);
  });

  test('lets a surrounding cause neither an error nor a false pass', () => {
    const lag = finding('reads/current', 'getChat', { severity: 'warning' });
    expect(shortfalls(soat('firewall'), [], 'incomplete')).toEqual([]);
    expect(shortfalls(soat('firewall'), [finding('contract/status')])).toEqual(['false-error']);
    expect(shortfalls(soat('gzip'), [], 'incomplete')).toEqual(['no-pass']);
    expect(shortfalls(soat('firewall+'), [], 'passed')).toEqual(['false-pass']);
    expect(shortfalls(soat('token-expires'), [], 'passed')).toEqual(['false-pass']);
    expect(shortfalls(soat('read-lag'), [lag], 'passed')).toEqual([]);
    expect(shortfalls(soat('read-lag'), [], 'passed')).toEqual(['lag-untold']);
  });

  test('brings each surrounding to every API within its sample', () => {
    const sample = [1, 2, 3].flatMap(casesUnder).filter((one) => isSampled(one, 1));
    const met = new Set(sample.flatMap(({ api, surrounding }) => (surrounding ? `${api} ${surrounding.id}` : [])));
    expect(met.size).toBe(surroundings.length * catalogues.length);
  });
});

describe.each(catalogues)('the catalogue of $api', ({ api, faults, crashes, together }) => {
  test('names rules that exist', () => {
    const page = readFileSync(new URL(`../../docs/rules/${api}.md`, import.meta.url), 'utf8');
    const isNamed = (rules: string[]) => rules.length > 0 && rules.every((rule) => page.includes(`\`${api}/${rule}\``));
    expect([...faults, ...crashes].filter(({ rules }) => !isNamed(rules)).map(({ id }) => id)).toEqual([]);
  });

  test('has eleven faults to put together', () => {
    expect(faults.filter(({ id }) => together.includes(id))).toHaveLength(11);
  });
});
