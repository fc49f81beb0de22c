import { expect, test } from 'vitest';
import { builtInPacks } from '../../src/apis/registry.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { checkPack } from '../../src/packs/check-pack.ts';
import { validatePack } from '../../src/packs/validate-pack.ts';

// A run does not hold them to this, to start sooner.
test.each(Object.values(builtInPacks))("$name's pack passes every check that a user's pack gets", (pack) => {
  const check = (given: object) => () => checkPack(validatePack(given, 'pack.ts'), contractOf(pack.name));
  expect(check(pack)).not.toThrow();
  expect(check({ ...pack, operations: { ...pack.operations, nothing: {} } })).toThrow('no operation "nothing"');
});
