import { deriveKeys, signJwt, systemClock, verifyJwt } from '@turnwise/domain';
import { SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { openToken } from '../src/http/open-token.ts';

const claims = { aud: 'soat', sub: 'ada', exp: 10 };

describe.each([
  ['the server, with jose', openToken],
  ['the mock', undefined],
])('%s', (_name, open) => {
  const keys = deriveKeys('one');
  const token = signJwt(keys, claims);
  const subjectOf = (text: string, { now = 0, audience = 'soat', using = keys } = {}) =>
    verifyJwt({ keys: using, clock: { ...systemClock, now: () => now }, openToken: open }, text, audience);

  test('a token that was accepted once is still refused when it expires, or elsewhere', async () => {
    expect(await subjectOf(token, { now: 9_999 })).toBe('ada');
    expect(await subjectOf(token, { now: 10_000 })).toBeUndefined();
    expect(await subjectOf(token, { audience: 'domus' })).toBeUndefined();
    expect(await subjectOf(token, { using: deriveKeys('two') })).toBeUndefined();
  });

  test('an altered, unsigned or differently signed token is refused', async () => {
    const spareBits = token.slice(0, -1) + String.fromCharCode(token.charCodeAt(token.length - 1) + 1);
    const hs512 = await new SignJWT(claims).setProtectedHeader({ alg: 'HS512' }).sign(keys.signing);
    for (const text of [
      token.slice(0, -1),
      spareBits,
      `${token}=`,
      new UnsecuredJWT(claims).encode(),
      hs512,
      'a.b.%',
    ]) {
      expect(await subjectOf(text), text).toBeUndefined();
    }
  });
});
