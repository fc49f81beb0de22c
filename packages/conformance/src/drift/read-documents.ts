import { resolve } from 'node:path';
import { UserError } from '@turnwise/files';
import { Document } from './document.ts';
import { operationsOf, pairOperations, routeOf, unnamed } from './operations.ts';

/** Reads the vendor's files, and refuses a set that would give a long list of differences with one cause. */
export async function readDocuments(
  files: string[],
  api: string,
  contracts: ReadonlyMap<string, Document>,
): Promise<Document[]> {
  const documents: Document[] = [];
  for (const file of new Map(files.map((file) => [resolve(file), file])).values()) {
    documents.push(await Document.read(file));
  }

  let shared = 0;
  for (const document of documents) {
    const theirs = operationsOf(document);
    const fits = [...contracts].map(([name, contract]) => ({
      name,
      count: pairOperations(operationsOf(contract), theirs).pairs.length,
    }));
    const own = fits.find(({ name }) => name === api)?.count ?? 0;
    const [best] = fits.sort((a, b) => b.count - a.count);
    if (best && best.count > own) {
      throw new UserError(
        `${document.file}: This looks like a document of ${best.name}, not of ${api}. ` +
          `Use --api ${best.name}, or another file.`,
      );
    }
    shared += own;
  }
  if (shared === 0) {
    throw new UserError(`${files.join(', ')}: No operation here belongs to ${api}. Is this the right file?`);
  }
  refuseOverlap(documents);
  return documents;
}

function refuseOverlap(documents: Document[]): void {
  const homes = new Map<string, string>();
  for (const operation of documents.flatMap(operationsOf)) {
    const [route, { file }] = [routeOf(operation), operation.document];
    const home = homes.get(unnamed(route));
    if (home === file) throw new UserError(`${file}: ${route} is described twice. Keep one of the two paths.`);
    if (home) throw new UserError(`${home} and ${file} both describe ${route}. Give only one version of a document.`);
    homes.set(unnamed(route), file);
  }
}
