import { check } from '@turnwise/conformance';
import { expect, onTestFinished, test } from 'vitest';
import { keys, start } from '../../examples/boards/server.js';
import { type BoardsFault, faults } from './faults.ts';

/** Checks Boards with its pack, and with no random sequences: the directed ones must be enough. */
async function run(fault?: BoardsFault) {
  const { url, close } = await start({ fault: fault?.create() });
  onTestFinished(close);
  const packs = ['examples/boards/pack.ts'];
  const boards = { url, write: true, packs, tenants: keys.map((token: string) => ({ token })) };
  return check({ seed: 1, runs: 0, config: { limits: { readLagMs: 20 }, apis: { boards } } });
}

test('the correct server passes, in every operation and transition', async () => {
  const { verdict, findings, apis } = await run();
  const { operations, transitions, leftovers } = apis.boards!;
  expect([verdict, findings, leftovers]).toEqual(['passed', [], []]);
  expect(operations.covered).toBe(operations.total);
  expect([transitions.covered, transitions.total]).toEqual([9, 9]);
});

/** By fault, the rule that it breaks. */
const broken: Record<string, string> = {
  'list-keeps-old-title': 'card/reads-back',
  'update-resets-priority': 'card/changes-only-named',
  'refused-update-half-applied': 'requests/refusal-changes-nothing',
  'removed-card-still-reads': 'card/removed-is-gone',
  'total-ignores-filter': 'card/filters-agree',
  'card-through-any-board': 'card/own-parent-only',
  'update-crosses-tenants': 'board/isolated',
  'concurrent-update-lost': 'card/concurrent-writes',
  'finish-skips-doing': 'card/states',
  'cards-listed-without-key': 'auth/required',
};

test.each(faults)('$name is one error', async (fault) => {
  const { findings } = await run(fault);
  expect(findings.map(({ severity, rule }) => `${severity} ${rule}`)).toEqual([`error boards/${broken[fault.name]}`]);
  expect(findings[0]!.steps.length).toBeLessThanOrEqual(8);
});
