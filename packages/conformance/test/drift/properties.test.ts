import { apis } from '@turnwise/specs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { layouts } from './layouts.ts';
import { mutationsOf } from './mutations.ts';
import { contract, driftBetween, driftFromTo, lines } from './run-drift.ts';

const someLayouts = fc.shuffledSubarray(Object.keys(layouts), { maxLength: 4 });
const relaid = (document: unknown, names: string[]) => names.reduce((result, name) => layouts[name]!(result), document);

describe.each(apis)('%s', (api) => {
  it.each(Object.keys(layouts))('has neither difference nor warning with %s', (name) => {
    const { differences, warnings } = driftBetween(contract(api), relaid(contract(api), [name]));
    expect(lines([...differences, ...warnings])).toEqual([]);
  });

  it('has no difference under any mix of layouts', () => {
    const property = fc.property(someLayouts, (names) => {
      const { differences, warnings, skipped } = driftFromTo(relaid(contract(api), names), contract(api));
      expect(lines([...differences, ...warnings, ...skipped])).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 4 });
  });

  it('shows any single wire change, in any layout, and names its operation', () => {
    const anyIndex = fc.noBias(fc.nat(mutationsOf(contract(api)).length - 1));
    const property = fc.property(anyIndex, someLayouts, (index, names) => {
      const document = contract(api);
      const { name, operation, apply } = mutationsOf(document)[index]!;
      apply();
      const { differences } = driftFromTo(contract(api), relaid(document, names));
      expect(
        differences.flatMap((difference) => difference.operations),
        name,
      ).toContain(operation);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });
});
