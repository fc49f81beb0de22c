import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readManifest, root, workspaces } from './scripts/workspaces.js';

const dependenciesOf = (manifest) => Object.keys({ ...manifest?.dependencies, ...manifest?.optionalDependencies });
const manifests = new Map(workspaces().map(({ manifest }) => [manifest.name, manifest]));

/** A package declares what the private packages inlined into it need. test/packaging holds that to the build. */
function inlined({ devDependencies = {} }) {
  return Object.keys(devDependencies).flatMap((name) => dependenciesOf(manifests.get(name)));
}

// Files that are started or compiled by their path, and tools that are started by theirs.
const byPath = {
  '.': {
    entry: [
      'bench/**/index.ts',
      'bench/faults/catalogue/{elva,soat,velents,domus}.ts',
      'bench/server/bare-express.js',
      'bench/command/empty.js',
      'bench/plan/peak.js',
      'examples/boards/{server.js,pack.ts}',
      'examples/chat/main.ts',
      'examples/own-handlers/main.ts',
      'scripts/compile-sqlite.js',
      'test/durability/{fixtures/make,support/child}.ts',
      'test/mock/usage.ts',
      'test/release/make/index.ts',
      'vitest.slow.config.js',
      'examples/sdk/*.ts',
      'examples/own-handlers/test/mistakes.ts',
      'test/docs/{globals.js,globals.d.ts,loopback-only.cjs}',
      'test/packaging/install/programs/*',
    ],
    tools: ['@arethetypeswrong/cli', '@stoplight/prism-cli', 'mocha-junit-reporter', 'turbo'],
  },
  specs: { tools: ['@redocly/cli'] },
  'packages/cli': { entry: ['src/main.ts', 'test/adapter/*'] },
  'packages/conformance': { entry: ['src/cli/main.ts', 'test/packs/*.typecheck.ts'] },
};

function configure({ folder, manifest }) {
  const { entry = [], tools = [] } = byPath[folder] ?? {};
  const build = existsSync(join(root, folder, 'tsdown.config.js')) ? ['tsdown.config.js'] : [];
  const repeated = folder === '.' ? [...dependenciesOf(manifest), ...manifests.keys()] : inlined(manifest);
  return [folder, { entry: [...entry, ...build], ignoreDependencies: [...tools, ...repeated] }];
}

export default {
  tsdown: false,
  // Projects of their own, whose dependencies the root does not install, and programs for code that is generated later.
  ignore: ['examples/{chat-app,recipes}/**', 'bench/real/programs/**', 'test/generate/usage.ts'],
  ignoreExportsUsedInFile: { interface: true, type: true },
  rules: { optionalPeerDependencies: 'off' },
  workspaces: Object.fromEntries([{ folder: '.', manifest: readManifest('.') }, ...workspaces()].map(configure)),
};
