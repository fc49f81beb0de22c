import { type LoadOptions, loadDocuments, readDocuments } from '@turnwise/openapi';
import type { Contract } from './contract.ts';
import { toContract } from './to-contract.ts';

/** Reads files or URLs, in OpenAPI 3 or Swagger 2, as one contract. What cannot be read throws a `UserError`. */
export async function loadContract(sources: string[], options: LoadOptions = {}): Promise<Contract> {
  const documents = await loadDocuments(sources, options);
  return toContract(
    readDocuments(documents),
    documents.map(([, root]) => root),
  );
}
