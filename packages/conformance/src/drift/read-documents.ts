import { UserError } from '@turnwise/files';
import { loadDocuments } from '@turnwise/openapi';
import { Document } from './document.ts';
import { asObject } from './json.ts';
import { type Operation, operationsOf, routeOf, unnamed } from './operations.ts';
import { countSharedPaths, pairOperations } from './pair-operations.ts';

/** Reads the files or URLs that together describe one version of an API. */
export async function readDocuments(sources: string[]): Promise<Document[]> {
  const documents = (await loadDocuments(sources)).map(([name, root]) => new Document(name, root));
  const homes = new Map<string, Document>();
  for (const operation of documents.flatMap((document) => operationsOf(document))) {
    const [route, { document }] = [routeOf(operation), operation];
    const home = homes.get(unnamed(route)) ?? document;
    if (home !== document) {
      throw new UserError(
        `${home.file} and ${document.file} both describe ${route}. Give only one version of a document.`,
      );
    }
    homes.set(unnamed(route), document);
  }
  return documents;
}

/** Refuses documents that are not of this API, which would give a long list of differences with one cause. */
export function refuseStrangers(documents: Document[], api: string, contracts: ReadonlyMap<string, Document>): void {
  let isCovered = false;
  for (const document of documents) {
    const theirs = operationsOf(document);
    const fits = [...contracts].map(([name, contract]) => {
      const ours = operationsOf(contract);
      const paths = countSharedPaths(ours, theirs);
      if (name === api) isCovered ||= paths > 0 || haveMostlyMoved(ours, theirs);
      return { name, paths, isMost: 2 * paths > Math.min(ours.length, theirs.length) };
    });
    const own = fits.find(({ name }) => name === api);
    const [best] = fits.filter(({ isMost }) => isMost).sort((a, b) => b.paths - a.paths);
    // Vendors' APIs share a few paths by chance, so those alone do not make a document another vendor's.
    const isNamed = String(asObject(document.root.info).title).toLowerCase().split(/\W+/).includes(api);
    if (best && best.paths > Math.max(own?.paths ?? 0, 1) && !isNamed) {
      document.fail(
        `This looks like a document of ${best.name}, not of ${api}. Use --api ${best.name}, or another file.`,
      );
    }
  }
  if (isCovered) return;
  throw new UserError(
    `${documents.map(({ file }) => file).join(', ')}: None of its paths is covered by the ${api} contract. ` +
      'To compare two versions of any other document, use --from and --to.',
  );
}

/** One vendor's documents share schemas and turns of phrase, so a few operations that look alike prove nothing. */
function haveMostlyMoved(ours: Operation[], theirs: Operation[]): boolean {
  return 2 * pairOperations(ours, theirs).pairs.length > Math.min(ours.length, theirs.length);
}
