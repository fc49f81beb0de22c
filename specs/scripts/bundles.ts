import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** `contract` is what the vendor promised. `reference` is the contract plus our overlay. */
export type BundleKind = 'contract' | 'reference';

/** A bundle as parsed JSON. Every `$ref` in it points into its own `components`. */
export interface OpenApiDocument {
  openapi: string;
  info: { title: string; version: string; description?: string };
  servers?: { url: string }[];
  security?: Record<string, string[]>[];
  paths: Record<string, Record<string, unknown>>;
  components: Record<string, Record<string, unknown>>;
}

export const specsFolder: string = fileURLToPath(new URL('..', import.meta.url));

/** The names of the APIs, sorted: one for each folder that holds an `openapi.yaml`. */
export const apis: readonly string[] = readdirSync(specsFolder)
  .filter((name) => existsSync(join(specsFolder, name, 'openapi.yaml')))
  .sort();

/** The absolute path of a bundle. */
export function bundlePath(api: string, kind: BundleKind): string {
  return join(specsFolder, 'generated', `${api}.${kind}.json`);
}

/** Reads a bundle. Each call returns a copy that the caller may change. */
export function readBundle(api: string, kind: BundleKind): OpenApiDocument {
  const path = bundlePath(api, kind);
  if (!existsSync(path)) {
    throw new Error(`There is no ${kind} bundle for "${api}". Run: npm run generate -w @turnwise/specs`);
  }
  return JSON.parse(readFileSync(path, 'utf8'));
}

/** The hashes that `turnwise drift --write-prose` recorded of the vendor's prose. Empty until it has run. */
export function readVendorProse(api: string): unknown {
  const path = join(specsFolder, api, 'vendor-prose.json');
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}
