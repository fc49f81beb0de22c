import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { bundlePath } from '@turnwise/specs';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { fromPointer, isObject, toPointer, valueAt } from '../src/contract/json.ts';

/** A YAML node, and where it is written. */
interface Place {
  file: string;
  node: unknown;
  offset: number;
}

const parsed = new Map<string, { document: Document; lines: LineCounter }>();

/**
 * Where each operation, response, schema and field of a bundle is written under specs/, as `file:line` by JSON
 * Pointer. Bundling loses that, so this walks the bundle and its source side by side.
 */
export function contractSources(api: string, bundle: object): Record<string, string> {
  const specs = dirname(dirname(bundlePath(api, 'contract')));
  const sources: Record<string, string> = {};
  const seen = new Set<string>();

  function walk(path: string[], written: Place): void {
    const value = valueAt(bundle, path);
    const place = followReference(written);
    const pointer = `#${toPointer(path)}`;
    if (seen.has(pointer)) return;
    seen.add(pointer);
    const reference = isObject(value) && typeof value.$ref === 'string' ? value.$ref : undefined;
    if (path.length <= 3 || ['properties', 'responses'].includes(path.at(-2) ?? '')) {
      const { file, offset } = reference ? written : place;
      const name = relative(dirname(specs), file).replaceAll(sep, '/');
      sources[pointer] = `${name}:${read(file).lines.linePos(offset).line}`;
    }
    if (reference) walk(fromPointer(reference), place);
    else if (typeof value === 'object' && value !== null) {
      for (const key of Object.keys(value)) {
        const child = childOf(place, key);
        if (child) walk([...path, key], child);
      }
    }
  }

  walk([], rootOf(join(specs, api, 'openapi.yaml')));
  return sources;
}

function read(file: string): { document: Document; lines: LineCounter } {
  const known = parsed.get(file);
  if (known) return known;
  const lines = new LineCounter();
  const fresh = { document: parseDocument(readFileSync(file, 'utf8'), { lineCounter: lines }), lines };
  parsed.set(file, fresh);
  return fresh;
}

function rootOf(file: string): Place {
  return { file, node: read(file).document.contents, offset: 0 };
}

function childOf({ file, node }: Place, name: string): Place | undefined {
  const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === name) : undefined;
  const child = isSeq(node) ? node.items[Number(name)] : pair?.value;
  const start = pair?.key ?? child;
  return isNode(start) ? { file, node: child, offset: start.range?.[0] ?? 0 } : undefined;
}

function followReference(place: Place): Place {
  const reference = isMap(place.node) ? place.node.get('$ref') : undefined;
  if (typeof reference !== 'string') return place;
  const [file, pointer = ''] = reference.split('#');
  let target: Place | undefined = rootOf(file ? resolve(dirname(place.file), file) : place.file);
  for (const key of fromPointer(pointer)) target = target && childOf(target, key);
  if (!target) throw new Error(`${place.file} refers to ${reference}, which is not there.`);
  return followReference(target);
}
