import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type OutputFile } from 'esbuild';

const TYPES: Record<string, string> = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };

let built: Promise<{ outputFiles: OutputFile[] }> | undefined;

/** Bundles the web folder in memory, once, and gives a function that serves it. */
export async function loadPage(): Promise<(pathname: string) => Response> {
  built ??= build({
    absWorkingDir: fileURLToPath(new URL('../web', import.meta.url)),
    entryPoints: ['index.html', 'style.css', 'main.tsx'],
    loader: { '.html': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    outdir: 'dist',
    write: false,
  });
  const { outputFiles } = await built;
  return (pathname) => {
    const file = outputFiles.find(({ path }) => basename(path) === (pathname.slice(1) || 'index.html'));
    if (!file) return new Response('Not found', { status: 404 });
    return new Response(file.text, { headers: { 'content-type': `${TYPES[extname(file.path)]}; charset=utf-8` } });
  };
}
