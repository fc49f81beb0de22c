import { bytesToHex } from '@noble/hashes/utils.js';

/** The source of everything random. */
export interface Ids {
  bytes(count: number): Uint8Array;
  /** That many lower-case hexadecimal digits. */
  hex(digits: number): string;
  /** That many letters and digits. */
  alphanumeric(length: number): string;
  /** A version 4 UUID. */
  uuid(): string;
  /** An id in place of one whose format the vendor leaves open. Only a mock that varies has it. */
  opaque?(): string;
}

/** Ids that repeat. Save `state` and set it again to go back to that point. */
export interface SeededIds extends Ids {
  state: number;
}

const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
// Bytes from here up would favour the start of the alphabet.
const UNBIASED = 256 - (256 % ALPHABET.length);

function idsFrom(bytes: (count: number) => Uint8Array): Ids {
  const hex = (digits: number) => bytesToHex(bytes(Math.ceil(digits / 2))).slice(0, digits);
  return {
    bytes,
    hex,
    alphanumeric(length) {
      let text = '';
      while (text.length < length) {
        for (const byte of bytes(length + 4)) if (byte < UNBIASED) text += ALPHABET.charAt(byte % ALPHABET.length);
      }
      return text.slice(0, length);
    },
    uuid() {
      const h = hex(31);
      const variant = '89ab'.charAt(Number.parseInt(h.charAt(30), 16) % 4);
      return `${h.slice(0, 8)}-${h.slice(8, 12)}-4${h.slice(12, 15)}-${variant}${h.slice(15, 18)}-${h.slice(18, 30)}`;
    },
  };
}

/** Ids from the platform's secure random source. */
export const randomIds: Ids = idsFrom((count) => crypto.getRandomValues(new Uint8Array(count)));

/** Predictable ids, for mocks and tests. Never use them for real credentials. */
export function seededIds(seed: number): SeededIds {
  // A Weyl sequence through an integer hash.
  const next = () => {
    ids.state = (ids.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(ids.state ^ (ids.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (mixed ^ (mixed >>> 15)) & 0xff;
  };
  const ids: SeededIds = { ...idsFrom((count) => Uint8Array.from({ length: count }, next)), state: seed | 0 };
  return ids;
}
