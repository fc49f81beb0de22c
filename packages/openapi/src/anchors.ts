import { isJsonObject, type JsonObject, walkObjects } from './json.ts';
import { pointerTo, stepsOf, valueAt } from './pointer.ts';

/** Only for resolving one relative `$id` against another. Nothing is fetched from it. */
const NOWHERE = 'https://document.invalid/';

/**
 * Rewrites each `$ref` that stays in this file as a pointer from its root, which is all that the later steps know.
 * Gives the pointer of each `$anchor`, for the other files' use.
 */
export function pinReferences(root: unknown): Map<string, string> {
  const anchors = new Map<string, string>();
  const places = new Map<string, string[]>();
  walkObjects(root, (node, steps, ancestors) => {
    if (typeof node.$id === 'string') places.set(baseOf([...ancestors, node]), [...steps]);
    const anchor = node.$anchor ?? node.$dynamicAnchor;
    if (typeof anchor !== 'string') return;
    places.set(`${baseOf([...ancestors, node])}#${anchor}`, [...steps]);
    if (!anchors.has(anchor)) anchors.set(anchor, pointerTo(steps));
  });

  walkObjects(root, (node, steps, ancestors) => {
    const ref = node.$ref ?? node.$dynamicRef;
    if (typeof ref !== 'string') return;
    const line = [...ancestors, node];
    const pinned = byIdentifier(ref, baseOf(line), places, root) ?? byNearness(ref, steps, line, anchors);
    if (pinned === undefined) return;
    node.$ref = pinned;
    delete node.$dynamicRef;
  });
  return anchors;
}

function baseOf(line: unknown[]): string {
  const ids = line.filter((node): node is JsonObject => isJsonObject(node) && typeof node.$id === 'string');
  return ids.reduce((base, { $id }) => addressOf(String($id), base), NOWHERE);
}

function addressOf(ref: string, base: string): string {
  const [address = ''] = ref.split('#');
  return address && URL.canParse(address, base) ? new URL(address, base).href : base;
}

/** As JSON Schema has it: against the nearest `$id`. */
function byIdentifier(ref: string, base: string, places: Map<string, string[]>, root: unknown): string | undefined {
  const address = addressOf(ref, base);
  const fragment = ref.split('#')[1] ?? '';
  const isAnchor = /^[^/]/.test(fragment);
  const place = places.get(isAnchor ? `${address}#${fragment}` : address);
  const steps = place && [...place, ...(isAnchor ? [] : stepsOf(fragment))];
  return steps && valueAt(root, steps) !== undefined ? pointerTo(steps) : undefined;
}

/** Schemas are often pasted in whole, with `$defs` of their own and no `$id` to say so. */
function byNearness(ref: string, steps: string[], line: unknown[], anchors: Map<string, string>): string | undefined {
  if (!ref.startsWith('#/')) return ref.startsWith('#') ? anchors.get(ref.slice(1)) : undefined;
  const wanted = stepsOf(ref);
  if (valueAt(line[0], wanted) !== undefined || !['$defs', 'definitions'].includes(wanted[0] ?? '')) return undefined;
  const depth = line.findLastIndex((node) => valueAt(node, wanted) !== undefined);
  return depth < 0 ? undefined : pointerTo([...steps.slice(0, depth), ...wanted]);
}
