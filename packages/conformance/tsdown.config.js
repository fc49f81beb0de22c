export default {
  entry: { index: 'src/index.ts', vitest: 'src/vitest.ts', cli: 'src/cli/index.ts', main: 'src/cli/main.ts' },
  platform: 'node',
  // `eager` reads the file list of tsconfig.json, which has the private package that is inlined.
  dts: { eager: true },
  checks: { pluginTimings: false },
};
