import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';

/**
 * hey-api takes TypeScript as a peer, so npm gives it the user's own, and version 7 has no API to write code with.
 * This makes it load the one that Turnwise installs. Call it before hey-api is imported.
 */
export function useOwnTypeScript(): void {
  const require = createRequire(import.meta.url);
  const manifest = 'typescript/package.json';
  const heyApi = require.resolve('@hey-api/openapi-ts/package.json');
  try {
    if (createRequire(heyApi).resolve(manifest) === require.resolve(manifest)) return;
  } catch {
    // It has none at all, as after an install that leaves out peers.
  }
  const url = JSON.stringify(pathToFileURL(require.resolve('typescript')).href);
  const hook = `export const resolve = (name, context, next) => next(name === 'typescript' ? ${url} : name, context);`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}
