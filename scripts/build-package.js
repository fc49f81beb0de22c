// Builds the package in the current folder from its tsdown.config.js.
// The JS API is used because tsdown's own command prints a deprecation notice on Node 20.
import { pathToFileURL } from 'node:url';
import { build } from 'tsdown';

const { default: config } = await import(pathToFileURL('tsdown.config.js').href);
// A first `npm start` builds without declarations.
const types = process.env.TURNWISE_BUILD_TYPES === 'false' && { dts: false };

for (const options of [config].flat()) {
  await build({
    config: false,
    logLevel: 'warn',
    fixedExtension: false,
    checks: { pluginTimings: false },
    ...options,
    ...types,
  });
}
