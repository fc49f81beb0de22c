import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import type { Ports } from '../services.ts';
import { fromBase64Url, fromUtf8, toBase64Url, utf8 } from './encoding.ts';

/** An encrypted JSON value, safe to store. */
export type Sealed<T> = string & { readonly contents?: T };

export function seal<T>({ keys, ids }: Pick<Ports, 'keys' | 'ids'>, value: T): Sealed<T> {
  const nonce = ids.bytes(24);
  const encrypted = xchacha20poly1305(keys.encryption, nonce).encrypt(utf8(JSON.stringify(value)));
  return `${toBase64Url(nonce)}.${toBase64Url(encrypted)}`;
}

/** Throws if the value was sealed with another key, or has been altered. */
export function unseal<T>({ keys }: Pick<Ports, 'keys'>, sealed: Sealed<T>): T {
  const [nonce = '', encrypted = ''] = sealed.split('.');
  const cipher = xchacha20poly1305(keys.encryption, fromBase64Url(nonce));
  return JSON.parse(fromUtf8(cipher.decrypt(fromBase64Url(encrypted))));
}
