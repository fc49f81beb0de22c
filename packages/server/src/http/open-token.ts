import type { Claims, Keys } from '@turnwise/domain';

/** The claims of a token that this deployment signed and that has not expired. */
export async function openToken(keys: Keys, token: string, now: number): Promise<Claims | undefined> {
  // Most callers send keys and not tokens, so start-up does not wait for it.
  const { base64url, errors, jwtVerify } = await import('jose');
  try {
    const options = { algorithms: ['HS256'], currentDate: new Date(now), requiredClaims: ['aud', 'sub', 'exp'] };
    const { payload } = await jwtVerify<Claims>(token, keys.signing, options);
    // Base64 has spare bits and optional padding, so several texts spell one signature. Only ours is taken.
    const signature = token.slice(token.lastIndexOf('.') + 1);
    return base64url.encode(base64url.decode(signature)) === signature ? payload : undefined;
  } catch (error) {
    if (error instanceof errors.JOSEError) return undefined;
    throw error;
  }
}
