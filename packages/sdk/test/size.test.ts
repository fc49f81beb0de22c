import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { apis } from '@turnwise/specs';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

test.each(apis)('the entry of %s is at most 8 kB, and holds no other API, no zod and no CSV reader', async (api) => {
  const { outputFiles, metafile } = await build({
    entryPoints: [fileURLToPath(new URL(`../src/apis/${api}/index.ts`, import.meta.url))],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    metafile: true,
  });
  expect(gzipSync(outputFiles[0]!.contents, { level: 9 }).length).toBeLessThanOrEqual(8000);
  const foreign = new RegExp(`/(${[...apis.filter((other) => other !== api), 'zod', 'csv-parse'].join('|')})/`);
  expect(Object.keys(metafile.inputs).filter((file) => foreign.test(file))).toEqual([]);
});
