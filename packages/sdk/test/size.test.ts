import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { apis } from '@turnwise/specs';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';

async function bundle(...entries: string[]) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: entries.map((entry) => `export * from './${entry}/index.ts';`).join(''),
      resolveDir: fileURLToPath(new URL('../src', import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    metafile: true,
  });
  const files = Object.keys(metafile.inputs);
  return {
    bytes: gzipSync(outputFiles[0]!.contents, { level: 9 }).length,
    files,
    libraries: files.filter((file) => file.includes('node_modules/')),
    clients: apis.filter((api) => files.some((file) => file.includes(`generated/${api}/`))),
  };
}

describe.each(apis)('the entry of %s', (api) => {
  test('is at most 8 kB, and holds no other API and no library', async () => {
    const { bytes, files, libraries } = await bundle(`apis/${api}`);
    expect(bytes).toBeLessThanOrEqual(8000);
    expect(files.filter((file) => apis.some((other) => other !== api && file.includes(`/${other}/`)))).toEqual([]);
    expect(libraries).toEqual([]);
  });

  test("grows by at most 3 kB with the conversation entry, and by no other vendor's client", async () => {
    const { bytes, clients, libraries } = await bundle(`apis/${api}`, 'conversation');
    expect(bytes - (await bundle(`apis/${api}`)).bytes).toBeLessThanOrEqual(3000);
    expect({ clients, libraries }).toEqual({ clients: [api], libraries: [] });
  });
});

test("a browser behind a relay loads no vendor's client, and nothing of the AI SDK through us", async () => {
  expect(await bundle('relay', 'ai-sdk')).toMatchObject({ clients: [], libraries: [] });
});
