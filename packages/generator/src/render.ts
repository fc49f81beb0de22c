import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient } from '@hey-api/openapi-ts';
import { UserError } from '@turnwise/files';
import type { JsonObject } from '@turnwise/openapi';
import type { Schemas } from './model/schemas.ts';
import type { PluginConfig } from './plugins/dsl.ts';
import { unshield } from './shield.ts';
import { type Files, headerOf } from './write-files.ts';

export interface Job {
  /** What gets a name and a type. They have to be `plainSchemas`. */
  schemas: Schemas;
  plugins: PluginConfig[];
  /** What the first line of each file gives as its source. */
  source: string;
  /** What an import of another generated file ends in. */
  extension: '.js' | '.ts';
  /** By file, the lines that pass on what another module exports. */
  reexports?: Record<string, string[]>;
  /** Where zod is imported from. */
  zod?: string;
  /** More of the document for hey-api's own plugins to read. Ours read the model. */
  document?: JsonObject & { components?: JsonObject };
}

/** Runs hey-api with some plugins, and gives the files that they make. */
export async function render({ schemas, plugins, source, extension, reexports, zod, document }: Job): Promise<Files> {
  const scratch = await mkdtemp(join(tmpdir(), 'turnwise-generate-'));
  const input = {
    openapi: '3.1.0',
    info: { title: 'API', version: '1' },
    paths: {},
    ...document,
    components: { ...document?.components, schemas },
  };
  try {
    await createClient({
      // There is no such file. Without a name, hey-api would run and obey the config of the user's own project.
      configFile: join(scratch, 'none.config.js'),
      input: JSON.parse(JSON.stringify(input)),
      parser: { transforms: { readWrite: false } },
      output: {
        path: scratch,
        entryFile: false,
        fileName: { case: 'preserve', suffix: null },
        module: { extension, resolve: (path) => (path === 'zod' ? zod : undefined) },
        header: ({ file }) => {
          const lines = reexports?.[file?.name ?? ''];
          return [headerOf(source), ...(lines ? ['', ...lines] : [])];
        },
      },
      logs: { level: 'silent', file: false },
      plugins,
    });
    const names = (await readdir(scratch)).sort();
    const texts = names.map(async (name) => [name, unshield(await readFile(join(scratch, name), 'utf8'))]);
    return Object.fromEntries(await Promise.all(texts));
  } catch (error) {
    // hey-api wraps what went wrong in an error with no message.
    const cause = (error as { originalError?: { error?: unknown } }).originalError?.error ?? error;
    if (!(cause instanceof RangeError)) throw cause;
    const problem =
      'The schemas refer to each other in a chain of more than about a thousand, which is too long to follow.';
    throw new UserError(`${problem} Generate from a part of the document.`, { cause });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
