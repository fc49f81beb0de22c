import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const kyselyLicence = fileURLToPath(new URL('../../LICENSE', import.meta.resolve('kysely')));
const apis = readdirSync('src/apis', { withFileTypes: true }).filter((entry) => entry.isDirectory());

export default {
  entry: {
    index: 'src/index.ts',
    cli: 'src/cli.ts',
    router: 'src/router.ts',
    ...Object.fromEntries(apis.map(({ name }) => [`apis/${name}`, `src/apis/${name}/index.ts`])),
  },
  platform: 'node',
  // Start-up time. Node takes longer to load Kysely's hundreds of files than all the rest, so it is inlined, with its
  // licence. And a module that only a world file needs, such as the YAML parser, must not come along with its neighbours.
  deps: { onlyBundle: ['kysely'] },
  copy: [{ from: kyselyLicence, to: 'dist/licenses/kysely' }],
  treeshake: { moduleSideEffects: false },
  checks: { pluginTimings: false },
  // `eager` reads the file list of tsconfig.json, which has the private packages that are inlined.
  dts: { eager: true },
};
