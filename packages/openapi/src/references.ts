import { UNFOLLOWED } from './bundle.ts';
import { Flaw } from './flaw.ts';
import { asObject, type JsonObject } from './json.ts';
import { limits } from './limits.ts';
import { stepsOf, valueAt } from './pointer.ts';

/** What the `$ref` of a node points to, and the steps that lead there. */
export function targetOf(root: JsonObject, node: JsonObject): { value: unknown; steps: string[] } {
  const ref = String(node.$ref);
  const steps = stepsOf(ref);
  // The converter escapes some pointers twice.
  const value = valueAt(root, steps) ?? valueAt(root, stepsOf(['#', ...steps].join('/')));
  if (ref.startsWith('#/') && value !== undefined && value !== null && !node[UNFOLLOWED]) return { value, steps };
  throw new Flaw(`The $ref ${JSON.stringify(ref)} cannot be followed. ${node[UNFOLLOWED] ?? 'It points to nothing.'}`);
}

/** The object itself, or the one that its `$ref`s end at. Keys beside a `$ref` win. Not for schemas. */
export function resolve(root: JsonObject, start: unknown): JsonObject {
  let node = asObject(start);
  for (let count = 0; typeof node.$ref === 'string'; count++) {
    const { $ref, ...own } = node;
    if (count > limits.referenceChain) throw new Flaw(`The $ref ${JSON.stringify($ref)} leads in a circle.`);
    node = { ...asObject(targetOf(root, node).value), ...own };
  }
  return node;
}
