import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8 } from './encoding.ts';

export interface Keys {
  signing: Uint8Array;
  encryption: Uint8Array;
}

/** Derives one key for each purpose from a deployment's secret. */
export function deriveKeys(secret: string): Keys {
  const derive = (purpose: string) => hkdf(sha256, utf8(secret), undefined, utf8(`turnwise/${purpose}`), 32);
  return { signing: derive('signing'), encryption: derive('encryption') };
}
