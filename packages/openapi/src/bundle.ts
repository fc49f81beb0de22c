import { isUserError } from '@turnwise/files';
import { type DocumentFile, type DocumentFiles, TooLarge } from './document-files.ts';
import { asObject, type JsonObject, walkObjects } from './json.ts';
import { stepsOf, valueAt } from './pointer.ts';

/** Stands beside a `$ref` that could not be followed, and holds the reason. */
export const UNFOLLOWED = 'x-turnwise-unfollowed';

/** Brings the other files of a document into it. A `$ref` that cannot be followed stays, with its reason. */
export async function bundle(root: DocumentFile, files: DocumentFiles): Promise<JsonObject> {
  const found = await gather(root, files);
  if (found.size === 0) return asObject(root.data);

  // Most documents are one file, and need not wait for this to load.
  const redocly = await import('@redocly/openapi-core');
  const documents = new Map([root, ...found.values()].map((file) => [file, toDocument(file)]));
  function toDocument({ address, data }: DocumentFile) {
    return { source: new redocly.Source(address, ''), parsed: data };
  }
  // Redocly is handed what has been read, and so never opens a file or a connection itself.
  class Resolver extends redocly.BaseResolver {
    override async resolveDocument<T>(base: string | null, ref: string) {
      const file = found.get(keyOf(base ?? '', ref));
      if (!file) throw new redocly.ResolveError(new Error(`${ref} was not read.`));
      return documents.get(file) as { source: InstanceType<typeof redocly.Source>; parsed: T };
    }
  }
  const { bundle: bundled } = await redocly.bundle({
    doc: documents.get(root),
    config: await redocly.createConfig({}),
    externalRefResolver: new Resolver(),
  });
  // One node may now stand in several places, and a converter would rewrite it more than once.
  return JSON.parse(JSON.stringify(bundled.parsed));
}

const keyOf = (base: string, ref: string): string => `${base}\n${ref}`;

/** Reads every file that the root leads to, and gives them by the file and the `$ref` that name them. */
async function gather(root: DocumentFile, files: DocumentFiles): Promise<Map<string, DocumentFile>> {
  const found = new Map<string, DocumentFile>();
  const visited = new Set([root]);
  // A Set's iterator also visits what is added meanwhile.
  for (const file of visited) {
    for (const node of referencesIn(file.data)) {
      const [path = '', fragment = ''] = String(node.$ref).split('#');
      try {
        const target = path ? await files.follow(file.address, path) : file;
        const pointer = target.anchors.get(fragment) ?? `#${fragment}`;
        // Once in the root, a broken pointer of another file might come to point at something.
        const isBroken = /^#[^/]/.test(pointer) || valueAt(target.data, stepsOf(pointer)) === undefined;
        if (isBroken && (path || file !== root)) node[UNFOLLOWED] = 'It points to nothing.';
        if (!path) continue;
        if (fragment) node.$ref = path + pointer;
        found.set(keyOf(file.address, path), target);
        visited.add(target);
      } catch (error) {
        if (error instanceof TooLarge || !isUserError(error)) throw error;
        node[UNFOLLOWED] = error.message;
      }
    }
  }
  return found;
}

/** The `$ref`s of a file, but for those in sample data, which are data. */
function referencesIn(data: unknown): JsonObject[] {
  const references: JsonObject[] = [];
  walkObjects(data, (node, steps) => {
    if (typeof node.$ref !== 'string') return;
    const isSample = steps.some((step, index) => step === 'example' && steps[index - 1] !== 'properties' && index > 2);
    if (!isSample) references.push(node);
  });
  return references;
}
