import { resolve } from 'node:path';
import { UserError } from '@turnwise/files';
import { pinReferences } from './anchors.ts';
import { bundle } from './bundle.ts';
import { convertSwagger } from './convert-swagger.ts';
import { DocumentFiles } from './document-files.ts';
import { type DownloadOptions, isUrl, printable } from './download.ts';
import { asObject, isJsonObject, type JsonObject } from './json.ts';
import { merge } from './merge.ts';
import type { Api } from './model.ts';
import { readDocument } from './read-document.ts';

export type LoadOptions = DownloadOptions;

const converted = new WeakSet<JsonObject>();

/** Whether a document that `loadDocuments` gave was written in Swagger 2. */
export function wasSwagger(document: JsonObject): boolean {
  return converted.has(document);
}

/**
 * Reads files or URLs as one API: OpenAPI 3 or Swagger 2, as YAML or JSON. A document that cannot be read throws a
 * `UserError`. An operation that cannot be read is listed in `skipped`.
 */
export async function loadApi(sources: readonly string[], options: LoadOptions = {}): Promise<Api> {
  return readDocuments(await loadDocuments(sources, options));
}

/** One API from what `loadDocuments` gave. */
export function readDocuments(documents: [name: string, root: JsonObject][]): Api {
  return merge(documents.map(([name, root]) => [name, readDocument(root, name)]));
}

/** Each document as OpenAPI 3 in one piece, with the name to call it by, for work that needs more than the model. */
export async function loadDocuments(
  sources: readonly string[],
  options: LoadOptions = {},
): Promise<[name: string, root: JsonObject][]> {
  const distinct = new Map(sources.map((source) => [isUrl(source) ? source : resolve(source), source]));
  if (distinct.size === 0) throw new UserError('No document was given. Name a file or a URL.');
  const documents: [string, JsonObject][] = [];
  for (const source of distinct.values()) {
    const name = printable(source);
    const files = new DocumentFiles(source, options);
    const root = await files.root();
    const isSwagger = checkVersion(asObject(root.data), name) === 2;
    const whole = await bundle(root, files);
    const document = isSwagger ? await convertSwagger(whole, name) : whole;
    if (isSwagger) converted.add(document);
    documents.push([name, document]);
  }
  return documents;
}

/** The model of an OpenAPI 3 document that is already parsed and in one piece. `source` names it in messages. */
export function readApi(document: unknown, source: string): Api {
  const root = asObject(structuredClone(document));
  pinReferences(root);
  return readDocument(root, source);
}

/** Gives the major version, and writes it as the libraries expect it: YAML reads `openapi: 3.0` as a number. */
function checkVersion(root: JsonObject, name: string): 2 | 3 {
  const [, major, minor] = /^\s*([23])(?:\.(\d+).*)?\s*$/.exec(String(root.openapi ?? root.swagger)) ?? [];
  if (!major) {
    throw new UserError(`${name}: This is not an OpenAPI document. It needs "openapi: 3.x.x" or "swagger: '2.0'".`);
  }
  if (!isJsonObject(root.paths ?? root.webhooks)) {
    throw new UserError(`${name}: This document has no "paths". Is it the right file?`);
  }
  delete root.openapi;
  delete root.swagger;
  Object.assign(root, major === '2' ? { swagger: '2.0' } : { openapi: Number(minor) > 0 ? '3.1.0' : '3.0.3' });
  return major === '2' ? 2 : 3;
}
