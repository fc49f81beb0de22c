import { fileURLToPath } from 'node:url';

const path = (file: string): string => fileURLToPath(new URL(`../${file}`, import.meta.url));

/** Node's arguments for the `turnwise` command, from the build or from source. */
export const turnwiseCommand = (source: boolean): string[] =>
  source
    ? [`--import=${import.meta.resolve('tsx')}`, '--conditions=turnwise-source', path('packages/cli/src/main.ts')]
    : [path('bin/turnwise.js')];
