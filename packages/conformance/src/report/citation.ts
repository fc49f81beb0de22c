import { fromPointer, isObject, type JsonObject, toPointer, valueAt } from '../contract/json.ts';
import type { Api } from '../engine/api.ts';
import type { Citation, Finding } from './report.ts';

/** The pointer of a promise that every operation makes. */
const EVERYWHERE = '#/paths';
const KINDS: Record<string, string> = { schemas: 'schema', responses: 'response', securitySchemes: 'security scheme' };

/** Where the contract promises what a finding breaks: the field's own line if a schema is broken, else the rule's. */
export function citeFinding(api: Api, finding: Finding): Citation {
  const { rule, operation, field } = finding;
  const atOperation = operationPath(api, operation);
  const path = finding.pointer === EVERYWHERE && atOperation ? atOperation : fromPointer(finding.pointer);
  const document = documentWith(api, path);
  const subject = describePath(api, path);
  if (!field) return { subject, ...sourceOf(document, path) };
  const declared = /\/(contract|responses)\//.test(rule) ? fieldPath(api, finding) : undefined;
  const name = field.replace(/(^|\.)\d+(?=\.|$)/g, '[]');
  return { subject: `${subject}, field ${name}`, ...sourceOf(document, declared ?? path) };
}

export function citePointer(api: Api, pointer: string): Citation {
  const path = fromPointer(pointer);
  return { subject: describePath(api, path), ...sourceOf(documentWith(api, path), path) };
}

function documentWith({ contract }: Api, path: string[]): JsonObject {
  return (
    contract.documents.find((root) => valueAt(root, path.slice(0, 3)) !== undefined) ?? contract.documents[0] ?? {}
  );
}

function describePath({ contract }: Api, path: string[]): string {
  const [section, group = '', name, ...rest] = path;
  const field = rest.filter((_, at) => rest[at - 1] === 'properties').join('.');
  if (section === 'info') return "the API's description";
  if (section === 'components') {
    const kind = KINDS[group] ?? group;
    return name === undefined ? `the ${kind}s` : `the ${kind} ${name}${field && `, field ${field}`}`;
  }
  if (section !== 'paths') return path.join(' ');
  if (name === undefined) return group || 'every operation';
  const pointer = `#${toPointer([section, group, name])}`;
  const operation = [...contract.operations.values()].find((one) => one.pointer === pointer);
  return `${operation?.id ?? 'an operation'} (${name.toUpperCase()} ${group})`;
}

/** The file and line of the nearest part that the build has recorded. See scripts/contract-sources.ts. */
function sourceOf(document: JsonObject, path: string[]): Pick<Citation, 'file' | 'line'> {
  const place = valueAt(document, ['x-sources', `#${toPointer(path)}`]);
  if (typeof place !== 'string') return path.length > 0 ? sourceOf(document, path.slice(0, -1)) : {};
  const [file, line] = place.split(':');
  return { file, line: Number(line) };
}

function operationPath({ contract }: Api, id: string): string[] | undefined {
  const operation = contract.operations.get(id);
  return operation && fromPointer(operation.pointer);
}

/** Where the schema of the answer that showed the fault declares the field. */
function fieldPath(api: Api, { steps, excerpt, field = '' }: Finding): string[] | undefined {
  const step = steps[excerpt?.step ?? steps.length - 1];
  const operation = step && operationPath(api, step.operation);
  // Only a built-in contract has its lines recorded.
  const document = api.contract.documents.find((root) => 'x-sources' in root);
  if (!step || !operation || !document) return undefined;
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
