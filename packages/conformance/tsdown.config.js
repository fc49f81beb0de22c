export default {
  entry: { index: 'src/index.ts', vitest: 'src/vitest.ts', cli: 'src/cli/index.ts', main: 'src/cli/main.ts' },
  platform: 'node',
  dts: true,
  checks: { pluginTimings: false },
};
