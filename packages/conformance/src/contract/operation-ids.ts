import { type Operation, uniqueName } from '@turnwise/openapi';

/**
 * An id for each operation. One whose `operationId` is missing or repeated is named after its method and path, so that
 * baselines still match when the document is reordered or grows.
 */
export function operationIds(operations: Operation[]): Map<Operation, string> {
  const uses = new Map<string | undefined, number>();
  for (const { id } of operations) uses.set(id, (uses.get(id) ?? 0) + 1);
  const taken = new Set(uses.keys());
  return new Map(
    operations.map((operation) => {
      if (operation.id && uses.get(operation.id) === 1) return [operation, operation.id];
      const id = uniqueName(routeName(operation), (name) => taken.has(name));
      taken.add(id);
      return [operation, id];
    }),
  );
}

/** `GET /pets/{id}` is `getPetsById`. */
function routeName({ method, path }: Operation): string {
  const words = path.replaceAll('{', '/by/').match(/[\p{L}\p{N}]+/gu) ?? ['root'];
  return method.toLowerCase() + words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join('');
}
