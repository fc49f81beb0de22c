import { dirname, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** `src` when run from source, and the package when built. */
const ours = dirname(dirname(fileURLToPath(import.meta.url))) + sep;

/** The innermost line of the user's own code in an error's stack, as `file:line`. */
export function placeOf(error: unknown): string | undefined {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  for (const [, location = '', line] of stack.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/gm)) {
    const file = location.startsWith('file:') ? fileURLToPath(location) : location;
    if (!isAbsolute(file) || file.startsWith(ours) || file.split(/[\\/]/).includes('node_modules')) continue;
    const near = relative('.', file);
    return `${near.startsWith('..') ? file : near}:${line}`;
  }
  return undefined;
}
