import { type JSONPathNode, type JSONValue, query } from 'json-p3';
import { isJsonObject, type JsonObject } from './json-object.ts';

/**
 * Applies an OpenAPI Overlay 1.0 to a copy of the document.
 * Redocly can do that too, but it passes over an action that matches nothing, and a renamed schema would
 * then lose its additions unnoticed.
 */
export function applyOverlay(document: JsonObject, overlay: unknown): JsonObject {
  if (!isJsonObject(overlay) || !/^1\.0\.\d+$/.test(String(overlay.overlay)) || !Array.isArray(overlay.actions)) {
    throw new Error('Not an overlay. It needs "overlay: 1.0.0" and a list of "actions".');
  }
  const result = structuredClone(document);
  for (const [index, action] of overlay.actions.entries()) {
    try {
      applyAction(result, action);
    } catch (cause) {
      throw new Error(`Action ${index + 1}: ${cause instanceof Error ? cause.message : cause}`, { cause });
    }
  }
  return result;
}

function applyAction(document: JsonObject, action: unknown): void {
  if (!isJsonObject(action) || typeof action.target !== 'string') throw new Error('It has no "target".');
  if (!action.description) throw new Error(`${action.target} has no reason. Give one as "description".`);
  if (action.remove !== true && action.update === undefined) {
    throw new Error(`${action.target} does nothing. Give it "update" or "remove: true".`);
  }
  const { nodes } = query(action.target, document as JSONValue);
  if (nodes.length === 0)
    throw new Error(`${action.target} matches nothing. Correct the target, or delete the action.`);

  // Last first, so that removing an array item does not move the ones still to go.
  for (const node of nodes.toReversed()) {
    if (action.remove === true) remove(document, node);
    else update(node, structuredClone(action.update));
  }
}

function remove(document: JsonObject, { location }: JSONPathNode): void {
  const parent = location.slice(0, -1).reduce<unknown>((value, key) => (value as JsonObject)[key], document);
  const key = location.at(-1);
  if (Array.isArray(parent)) parent.splice(Number(key), 1);
  else delete (parent as JsonObject)[String(key)];
}

function update({ value, path }: JSONPathNode, change: unknown): void {
  if (Array.isArray(value)) (value as unknown[]).push(...[change].flat());
  else if (isJsonObject(value) && isJsonObject(change)) merge(value, change);
  else throw new Error(`${path} cannot take this update. Target the object that holds it.`);
}

function merge(target: JsonObject, change: JsonObject): void {
  for (const [key, value] of Object.entries(change)) {
    const present = target[key];
    if (isJsonObject(present) && isJsonObject(value)) merge(present, value);
    else if (Array.isArray(present) && Array.isArray(value)) present.push(...value);
    else target[key] = value;
  }
}
