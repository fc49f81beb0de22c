import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Tests import the packages' sources, so that most of them need no build.
const conditions = ['turnwise-source'];

/**
 * Loading the server or the suite costs a file two seconds, so these files share a process and its modules. They must
 * not use `vi.mock` or import a helper that declares hooks: either would take effect only in the file that came first.
 */
const sharing = [
  '{specs,packages/{cli,conformance,domain,files,generator,openapi,server}}/test/**/*.test.ts',
  'test/{durability,release,suite}/**/*.test.ts',
];

/** These start many programs or whole runs of the suite. `.ci/run` runs them, and `npm test` leaves them out. */
const thorough = [
  'test/docs/snippets.test.ts',
  'test/durability/{kill,long-reads,migrations,outage}.test.ts',
  'test/generate/command.test.ts',
  'test/mock/{conformance,static}.test.ts',
  'test/release/findings.test.ts',
  'test/sdk/{reference,reference-server}.test.ts',
  'test/packaging/public-api.test.ts',
  'test/suite/{existing-data,network,power,surroundings,unruly-target,velents}.test.ts',
];
const all = ['{specs,packages/*,examples/*}/test/**/*.test.ts', 'test/**/*.test.ts'];
const exclude = ['**/node_modules/**', 'test/slow/**', ...thorough];

export default defineConfig({
  resolve: { conditions: [...conditions, 'module', 'browser', 'development|production'] },
  ssr: { resolve: { conditions: [...conditions, 'node', 'development|production'] } },
  test: {
    // Many tests wait on sockets and timers, so one worker more than there are cores keeps them all busy.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      { extends: true, test: { name: 'isolated', include: all, exclude: [...exclude, ...sharing] } },
      {
        extends: true,
        test: { name: 'shared', include: sharing, exclude, isolate: false, setupFiles: 'test/restore-globals.ts' },
      },
      { extends: true, test: { name: 'thorough', include: thorough } },
    ],
  },
});
