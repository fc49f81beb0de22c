import { randomInt } from 'node:crypto';

/**
 * A well-formed id that names nothing. It may be sent with DELETE, so it must not be anyone's: a short id, which
 * may be a counter, gets a long random end in place of a changed one.
 */
export function unknownId(real: unknown): string | number {
  if (typeof real === 'number') return 2_000_000_000 + randomInt(100_000_000);
  const id = String(real);
  const digits = String(randomInt(1e11, 1e12));
  return /[\w-]{16}$/.test(id) && /[a-z0-9]{12}$/i.test(id) ? id.slice(0, -12) + digits : id + digits;
}
