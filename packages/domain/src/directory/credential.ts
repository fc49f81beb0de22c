import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Collection, Reader } from '../ports/store.ts';
import { utf8 } from '../security/encoding.ts';
import type { Owned } from './owned.ts';

/** A bearer key. Its id is the key's SHA-256; the key itself is not kept. */
export interface Credential extends Owned {
  /** The key's last characters, by which an operator tells keys apart. */
  hint: string;
  revoked: boolean;
}

export interface CredentialSettings {
  token: string;
  revoked?: boolean;
}

export const hashToken = (token: string): string => bytesToHex(sha256(utf8(token)));

export function newCredential(tenantId: string, settings: CredentialSettings, now: number): Credential {
  const { token, revoked = false } = settings;
  return { id: hashToken(token), tenantId, hint: token.slice(-4), revoked, createdAt: now };
}

/** The credential of a key that is known and not revoked. Nothing is cached, so revocation holds at once. */
export async function findCredential<T extends Credential>(
  db: Reader,
  credentials: Collection<T>,
  token: string,
): Promise<T | undefined> {
  const credential = await db.get(credentials, hashToken(token));
  return credential?.revoked ? undefined : credential;
}
