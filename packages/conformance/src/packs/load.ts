import { dirname, resolve } from 'node:path';
import { isUserError, readTextFile, UserError } from '@turnwise/files';
import { isObject } from '../contract/json.ts';
import * as authoring from './authoring.ts';
import type { Pack } from './pack.ts';
import { placeOf } from './place.ts';
import { validatePack } from './validate-pack.ts';

/** Loads a user's module, in TypeScript or JavaScript. The result's `spec` is a list of URLs and absolute paths. */
export async function loadPack(file: string): Promise<Pack> {
  const path = resolve(file);
  const exported = await evaluate(await readTextFile(file, { kind: 'pack' }), path).catch((cause: unknown) => {
    throw loadError(file, cause);
  });
  const pack = validatePack(defaultOf(exported), file);
  if (pack.spec === undefined) return pack;
  const absolute = (spec: string): string => (/^https?:\/\//i.test(spec) ? spec : resolve(dirname(path), spec));
  return { ...pack, spec: [pack.spec].flat().map(absolute) };
}

async function evaluate(source: string, filename: string): Promise<unknown> {
  const { createJiti } = await import('jiti');
  const jiti = createJiti(filename, {
    // The running copy, so that a pack needs no node_modules of its own.
    virtualModules: { 'turnwise/conformance': authoring, '@turnwise/conformance': authoring },
    interopDefault: false,
    fsCache: false,
    moduleCache: false,
  });
  return jiti.evalModule(source, { filename, async: true, forceTranspile: true });
}

/** A CommonJS module is its own default export, and one compiled from an ES module has a `default` of its own. */
function defaultOf(exported: unknown): unknown {
  if (!isObject(exported)) return exported;
  if ('default' in exported) return exported.default;
  return exported.__esModule || Object.keys(exported).length === 0 ? undefined : exported;
}

function loadError(file: string, cause: unknown): UserError {
  const place = placeOf(cause) ?? file;
  if (isUserError(cause)) return new UserError(`${place}: ${cause.message}`, { cause });
  const message = cause instanceof Error ? cause.message : String(cause);
  const reason = message.replace(/\nRequire stack:.*/s, '').replace(/\s*\n\s*/g, ' ');
  return new UserError(`${place}: The pack ${place === file ? '' : `${file} `}cannot be loaded. ${reason}`, { cause });
}
