import { TurnwiseError } from '../errors/turnwise-error.ts';

/** Tidies a token as it comes from a file or a dashboard. No message here may quote it. */
export function cleanToken(option: string, token: unknown): string {
  const clean = typeof token === 'string' ? token.trim().replace(/^Bearer +/i, '') : '';
  if (!clean)
    throw new TurnwiseError(`${option} is missing. Give the client a string, or a function that returns one.`);
  if (/[^!-~]/.test(clean)) {
    throw new TurnwiseError(`${option} has a space, a line break or a non-ASCII character in it. Copy it again.`);
  }
  return clean;
}
