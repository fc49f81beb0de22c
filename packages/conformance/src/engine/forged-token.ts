import type { Secrets } from './secrets.ts';

/** A real token with one character near its end changed, or a real JWT's claims under the algorithm "none". */
export function forgedToken(secrets: Secrets, token: string, how: 'altered' | 'unsigned' = 'altered'): string {
  if (how === 'unsigned') {
    const header = Buffer.from('{"alg":"none","typ":"JWT"}').toString('base64url');
    return secrets.derive(token, 'UNSIGNED', `${header}.${token.split('.')[1] ?? ''}.`);
  }
  // The last characters of base64 may be padding, or have bits that mean nothing.
  const at = Math.max(0, token.length - 5);
  return secrets.derive(token, 'ALTERED', token.slice(0, at) + (token[at] === '1' ? '2' : '1') + token.slice(at + 1));
}
