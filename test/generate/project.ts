import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { generate, writeFiles } from '@turnwise/generator';
import { loadApi } from '@turnwise/openapi';
import ts from 'typescript';
import { onTestFinished } from 'vitest';

const documentPath = (name: string) => join(import.meta.dirname, 'documents', `${name}.yaml`);

/** Generates from one of `documents/` into a folder that git ignores. */
export async function generateFrom(name: string) {
  const api = await loadApi([documentPath(name)]);
  const files = await generate(api, { name, packages: { sdk: '@turnwise/sdk', server: '@turnwise/server' } });
  const folder = join(import.meta.dirname, 'generated', name);
  await writeFiles(folder, files);
  const load = (file: string): Promise<any> => import(join(folder, `${file}.ts`));
  return { api, files, folder, ...(await load('client')), ...(await load('server')), ...(await load('validator')) };
}

/** What the compiler finds wrong with some files, in a project as strict as any, against the built packages. */
export function compile(files: string[]): string[] {
  const { options } = ts.convertCompilerOptionsFromJson(
    JSON.parse(readFileSync(join(import.meta.dirname, 'strictest.json'), 'utf8')).compilerOptions,
    import.meta.dirname,
  );
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => import.meta.dirname, getNewLine: () => '\n' };
  return ts.getPreEmitDiagnostics(ts.createProgram(files, options)).map((found) => ts.formatDiagnostic(found, host));
}

/** A real server for one test. Gives its URL. */
export async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export async function all<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const found: Item[] = [];
  for await (const item of items) found.push(item);
  return found;
}
