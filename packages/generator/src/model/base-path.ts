import type { Api } from '@turnwise/openapi';

/** The path of the document's `servers`, if all operations have the same. */
export function basePathOf({ operations }: Api): string | undefined {
  const [first, ...others] = new Set(operations.map(({ basePath }) => basePath));
  return (others.length === 0 && first) || undefined;
}
