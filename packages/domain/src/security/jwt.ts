import { equalBytes } from '@noble/ciphers/utils.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Ports } from '../services.ts';
import { fromBase64Url, fromUtf8, toBase64Url, utf8 } from './encoding.ts';
import type { Keys } from './keys.ts';

// The server checks tokens with jose, through the `openToken` port. jose rests on WebCrypto, which is asynchronous, and
// missing under jsdom and on pages without TLS. So the mock checks them here, and signing, which it needs
// synchronously, is here for both.

export interface Claims {
  /** The API that the token is for. */
  aud: string;
  sub: string;
  /** Unix seconds. */
  exp: number;
}

/** Tokens whose signature has held. A caller sends the same one again and again, and the check is slow. */
const verified = new WeakMap<Keys, Map<string, Claims>>();
const MOST_VERIFIED = 1000;

const encode = (value: object): string => toBase64Url(utf8(JSON.stringify(value)));
const signatureOf = (keys: Keys, signed: string): string => toBase64Url(hmac(sha256, keys.signing, utf8(signed)));

/** An HS256 token. */
export function signJwt(keys: Keys, claims: Claims): string {
  const signed = `${encode({ alg: 'HS256', typ: 'JWT' })}.${encode(claims)}`;
  return `${signed}.${signatureOf(keys, signed)}`;
}

/** The subject of a token that we signed for this audience and that is still valid. */
export async function verifyJwt(
  { keys, clock, openToken = signedClaims }: Pick<Ports, 'keys' | 'clock' | 'openToken'>,
  token: string,
  audience: string,
): Promise<string | undefined> {
  const now = clock.now();
  const known = verified.get(keys) ?? new Map<string, Claims>();
  const claims = known.get(token) ?? (await openToken(keys, token, now));
  if (!claims) return undefined;
  if (known.size >= MOST_VERIFIED) known.clear();
  verified.set(keys, known.set(token, claims));
  return claims.aud === audience && claims.exp * 1000 > now ? claims.sub : undefined;
}

function signedClaims(keys: Keys, token: string): Claims | undefined {
  const [header, payload, signature, ...rest] = token.split('.');
  if (!payload || !signature || rest.length > 0) return undefined;
  // The header's `alg` is never consulted: only our own signature opens the payload.
  if (!equalBytes(utf8(signature), utf8(signatureOf(keys, `${header}.${payload}`)))) return undefined;
  return JSON.parse(fromUtf8(fromBase64Url(payload)));
}
