import { describe, expect, test } from 'vitest';
import { expectClean, expectFound } from '../styles/expectations.ts';
import { faults } from '../styles/faults.ts';
import { type StyleName, styles } from '../styles/styles.ts';

/** A pack names operations by their ids. */
const canDeclare = (style: StyleName) => !('noOperationIds' in styles[style]);

describe.each(Object.keys(styles) as StyleName[])('a correct API in the style %s', (style) => {
  test.each([1, 2])('passes with seed %i', (seed) => expectClean(style, { seed }));
  test.runIf(canDeclare(style))('passes with a pack', () => expectClean(style, { seed: 3, declared: true }));
});

describe.each(Object.entries(faults))('%s', (fault, { styles: [first, ...others] }) => {
  test(`has the same id under two seeds in the style ${first}`, async () => {
    expect(await expectFound(fault, first!, { seed: 2 })).toBe(await expectFound(fault, first!, { seed: 1 }));
  });
  test.each(others)('is found in the style %s', async (style) => {
    await expectFound(fault, style, { seed: 3 });
  });
  test('is an error with a pack', async () => {
    await expectFound(fault, [first!, ...others].find(canDeclare) ?? 'rails', { declared: true });
  });
});
