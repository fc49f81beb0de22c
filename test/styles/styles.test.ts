import { test } from 'vitest';
import { expectClean, expectFound } from './expectations.ts';

// test/slow/styles.test.ts has every style and every fault.

test('a correct API with forms, cursors and soft deletes passes, and is left as it was', () =>
  expectClean('billing', { narrow: true }));

test.each([
  ['update-drops-empty', 'forge'],
  ['paging-repeats', 'express'],
] as const)('%s is one finding in the style %s', async (fault, style) => {
  await expectFound(fault, style, {});
});
