import { expect, test } from 'vitest';
import { signJwt, verifyJwt } from '../src/security/jwt.ts';
import { deriveKeys } from '../src/security/keys.ts';

test('a token that was accepted once is still refused when it expires, elsewhere, or altered', () => {
  const keys = deriveKeys('one');
  const token = signJwt(keys, { aud: 'soat', sub: 'ada', exp: 10 });
  expect(verifyJwt(keys, token, 'soat', 9_999)).toBe('ada');

  expect(verifyJwt(keys, token, 'soat', 10_000)).toBeUndefined();
  expect(verifyJwt(keys, token, 'domus', 0)).toBeUndefined();
  expect(verifyJwt(deriveKeys('two'), token, 'soat', 0)).toBeUndefined();
  expect(verifyJwt(keys, token.slice(0, -1), 'soat', 0)).toBeUndefined();
});
