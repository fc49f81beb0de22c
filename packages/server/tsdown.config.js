import { readdirSync } from 'node:fs';

const apis = readdirSync('src/apis', { withFileTypes: true }).filter((entry) => entry.isDirectory());

export default {
  entry: {
    index: 'src/index.ts',
    cli: 'src/cli.ts',
    ...Object.fromEntries(apis.map(({ name }) => [`apis/${name}`, `src/apis/${name}/index.ts`])),
  },
  platform: 'node',
  checks: { pluginTimings: false },
  // `eager` reads the file list of tsconfig.json, which has the private packages that are inlined.
  dts: { eager: true },
};
