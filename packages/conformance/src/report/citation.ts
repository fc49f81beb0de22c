import { contractDocument } from '../contract/documents.ts';
import { fromPointer, isObject, type JsonObject, toPointer, valueAt } from '../contract/json.ts';
import type { Api } from '../engine/api.ts';
import { isBundled } from './known-names.ts';
import type { Citation, Finding } from './report.ts';

/** The pointer of a promise that every operation makes. */
const EVERYWHERE = '#/paths';
const KINDS: Record<string, string> = { schemas: 'schema', responses: 'response', securitySchemes: 'security scheme' };

const documents = new WeakMap<object, JsonObject>();

/** Where the contract promises what a finding breaks: the field's own line if a schema is broken, else the rule's. */
export function citeFinding(api: Api, finding: Finding): Citation {
  const { rule, operation, field } = finding;
  const document = documentOf(api);
  const atOperation = operationPath(document, operation);
  const path = finding.pointer === EVERYWHERE && atOperation ? atOperation : fromPointer(finding.pointer);
  const subject = describePath(document, path);
  if (!field) return { subject, ...sourceOf(document, path) };
  const declared = /\/(contract|responses)\//.test(rule) ? fieldPath(document, finding) : undefined;
  const name = field.replace(/(^|\.)\d+(?=\.|$)/g, '[]');
  return { subject: `${subject}, field ${name}`, ...sourceOf(document, declared ?? path) };
}

export function citePointer(api: Api, pointer: string): Citation {
  const [document, path] = [documentOf(api), fromPointer(pointer)];
  return { subject: describePath(document, path), ...sourceOf(document, path) };
}

function documentOf(api: Api): JsonObject {
  const document = documents.get(api.contract) ?? (isBundled(api) ? contractDocument(api.name) : outlineOf(api));
  documents.set(api.contract, document);
  return document;
}

/** The operations' ids, each where its document has it. */
function outlineOf({ contract }: Api): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const { id, pointer } of contract.operations.values()) {
    const [, path = '', method = ''] = fromPointer(pointer);
    paths[path] = { ...paths[path], [method]: { operationId: id } };
  }
  return { paths };
}

function describePath(document: JsonObject, path: string[]): string {
  const [section, group = '', name, ...rest] = path;
  const field = rest.filter((_, at) => rest[at - 1] === 'properties').join('.');
  if (section === 'info') return "the API's description";
  if (section === 'components') {
    const kind = KINDS[group] ?? group;
    return name === undefined ? `the ${kind}s` : `the ${kind} ${name}${field && `, field ${field}`}`;
  }
  if (section !== 'paths') return path.join(' ');
  if (name === undefined) return group || 'every operation';
  return `${valueAt(document, [section, group, name, 'operationId'])} (${name.toUpperCase()} ${group})`;
}

/** The file and line of the nearest part that the build has recorded. See scripts/contract-sources.ts. */
function sourceOf(document: JsonObject, path: string[]): Pick<Citation, 'file' | 'line'> {
  const place = valueAt(document, ['x-sources', `#${toPointer(path)}`]);
  if (typeof place !== 'string') return path.length > 0 ? sourceOf(document, path.slice(0, -1)) : {};
  const [file, line] = place.split(':');
  return { file, line: Number(line) };
}

function operationPath(document: JsonObject, id: string): string[] | undefined {
  return childPaths(document, ['paths'])
    .flatMap((item) => childPaths(document, item))
    .find((path) => valueAt(document, [...path, 'operationId']) === id);
}

/** Where the schema of the answer that showed the fault declares the field. */
function fieldPath(document: JsonObject, { steps, excerpt, field = '' }: Finding): string[] | undefined {
  const step = steps[excerpt?.step ?? steps.length - 1];
  const operation = step && operationPath(document, step.operation);
  if (!step || !operation) return undefined;
  const response = resolve(document, [...operation, 'responses', String(step.response.status)]);
  let places = childPaths(document, [...response, 'content']).map((media) => [...media, 'schema']);
  for (const key of field.split('.')) {
    const inside = places
      .flatMap((place) => branches(document, place))
      .map((branch) => [...branch, ...(/^\d+$/.test(key) ? ['items'] : ['properties', key])])
      .filter((place) => valueAt(document, place) !== undefined);
    // An index that no schema accounts for counts a stream's events.
    if (!/^\d+$/.test(key) || inside.length > 0) places = inside;
  }
  return places[0];
}

/** A schema, and those that it is composed of. */
function branches(document: JsonObject, path: string[]): string[][] {
  const schema = resolve(document, path);
  const parts = ['allOf', 'oneOf', 'anyOf'].flatMap((keyword) => childPaths(document, [...schema, keyword]));
  return [schema, ...parts.flatMap((part) => branches(document, part))];
}

function resolve(document: JsonObject, path: string[]): string[] {
  const reference = valueAt(document, [...path, '$ref']);
  return typeof reference === 'string' ? resolve(document, fromPointer(reference)) : path;
}

function childPaths(document: JsonObject, path: string[]): string[][] {
  const value = valueAt(document, path);
  return isObject(value) || Array.isArray(value) ? Object.keys(value).map((key) => [...path, key]) : [];
}
