import { TurnwiseError } from '../errors/turnwise-error.ts';
import type { Dialect } from './dialect.ts';

const JWT_START = 'eyJ';

export type TokenSource = () => string | Promise<string>;

/** A source for each bearer scheme. Strings are checked at once. Of several tokens, any one is enough to begin. */
export function readTokens({ tokens, hasSecretKeys }: Dialect, allowBrowser?: boolean): Record<string, TokenSource> {
  let mustWarn = hasSecretKeys && !allowBrowser && ('document' in globalThis || 'importScripts' in globalThis);
  const read = (option: string, token: unknown): string => {
    const clean = cleanToken(option, token);
    if (mustWarn && !clean.startsWith(JWT_START)) {
      mustWarn = false;
      console.warn(
        `Turnwise: ${option} is a secret key, which a browser exposes. Keep it on a server, or set dangerouslyAllowBrowser.`,
      );
    }
    return clean;
  };

  const given = Object.values(tokens);
  if (given[0] && given.every(([, token]) => !token)) cleanToken(given.map(([option]) => option).join(' or '), '');

  const sources: Record<string, TokenSource> = {};
  for (const [scheme, [option, token]] of Object.entries(tokens)) {
    const clean = token && typeof token !== 'function' && read(option, token);
    sources[scheme] = clean
      ? () => clean
      : async () => read(option, typeof token === 'function' ? await token() : token);
  }
  return sources;
}

/** Tidies a token as it comes from a file or a dashboard. No message here may quote it. */
function cleanToken(option: string, token: unknown): string {
  const clean = typeof token === 'string' ? token.trim().replace(/^Bearer +/i, '') : '';
  if (!clean)
    throw new TurnwiseError(`${option} is missing. Give the client a string, or a function that returns one.`);
  if (/[^!-~]/.test(clean)) {
    throw new TurnwiseError(`${option} has a space, a line break or a non-ASCII character in it. Copy it again.`);
  }
  return clean;
}
