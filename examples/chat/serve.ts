import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { context, type Plugin } from 'esbuild';

// An app would copy the worker into its public folder once, with `npx msw init`.
const copyWorker: Plugin = {
  name: 'copy-worker',
  setup: (build) =>
    build.onLoad({ filter: /mockServiceWorker\.js$/ }, ({ path }) => ({
      contents: readFileSync(path),
      loader: 'copy',
    })),
};

/** Bundles the page in memory and serves it, with MSW's service worker beside it. */
export async function serveChat(): Promise<{ url: string; close(): Promise<void> }> {
  const mockServiceWorker = createRequire(import.meta.url).resolve('msw/mockServiceWorker.js');
  const bundler = await context({
    absWorkingDir: fileURLToPath(new URL('.', import.meta.url)),
    entryPoints: { index: 'index.html', style: 'style.css', main: 'main.ts', mockServiceWorker },
    loader: { '.html': 'copy' },
    plugins: [copyWorker],
    // Takes the packages from this checkout's sources. An app that has installed them leaves this out.
    conditions: ['turnwise-source'],
    bundle: true,
    format: 'esm',
    outdir: 'dist',
    write: false,
  });
  const served = await bundler.serve({ host: '127.0.0.1', port: 0 });
  return { url: `http://127.0.0.1:${served.port}/`, close: () => bundler.dispose() };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(`The chat is at ${(await serveChat()).url}`);
}
