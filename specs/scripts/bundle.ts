import { buildBundles } from './build-bundles.ts';
import { apis, specsFolder } from './bundles.ts';

const asked = process.argv.slice(2);

try {
  const unknown = asked.find((name) => !apis.includes(name));
  if (unknown) throw new Error(`There is no ${unknown}/openapi.yaml in specs. The APIs are ${apis.join(', ')}.`);
  buildBundles(specsFolder, asked.length > 0 ? asked : apis);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
