import type { Paging, ResourceDeclaration } from '../resources/declaration.ts';
import { namesIn } from '../resources/keys.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import { madeInPath, onlyCreates } from '../resources/safety.ts';
import { CallOf, sourceText } from './source-text.ts';

export interface PackDraft {
  name: string;
  spec: string[];
  resources: Resource[];
  /** The inferred resources that other packs drop. */
  dropped: string[];
  /** The name under which the user has this package. */
  entry: string;
}

const pagers = { offset: 'byOffset', page: 'byPage', cursor: 'byCursor' };

/** A pack that declares the resources, as a module that is both TypeScript and JavaScript. */
export function packSource({ name, spec, resources, dropped, entry }: PackDraft): string {
  const declarations = [
    ...resources.map((one) => [one.name, declarationOf(one)]),
    ...dropped.map((one) => [one, false]),
  ];
  const used = resources.flatMap((resource) => onlyList(resource)?.paging?.by ?? []).map((by) => pagers[by]);
  const pack = {
    name,
    spec: oneOrAll(spec),
    resources: Object.fromEntries(declarations),
    rules: [],
  };
  return `import { ${[...new Set(used)].sort().concat('definePack').join(', ')} } from '${entry}';

// These resources were inferred from the document. Correct what is wrong, since breaking a law of a declared resource
// is an error. Delete one to leave it inferred, or set it to false to drop it.
export default definePack(${sourceText(pack)});
`;
}

/** A declared create is trusted. One that inference holds back, as it may change the caller's account, stays held back. */
export function isSafeToDeclare(model: Model, { creates }: Resource): boolean {
  return creates.every((create) => onlyCreates(model, create) || madeInPath(model, create).length > 0);
}

/** What a declaration cannot say in full is left out, and so stays inferred. */
function declarationOf(resource: Resource): Record<keyof ResourceDeclaration, unknown> {
  const { parent, creates, read, updates, remove, ignore, shared, states } = resource;
  const list = onlyList(resource);
  return {
    parent: parent?.name,
    id: idOf(resource),
    create: creates[0]?.id,
    read: read?.id,
    update: oneOrAll(updates.map(({ id }) => id)),
    remove: remove?.id,
    list: list && listOf(list),
    ignore: ignore.length > 0 ? ignore : undefined,
    shared,
    states,
  };
}

const onlyList = ({ lists }: Resource): List | undefined => (lists.length === 1 ? lists[0] : undefined);
const oneOrAll = (names: string[]): string | string[] | undefined => (names.length > 1 ? names : names[0]);

/** Where the document does not show the field, a run tries several names, and a declaration would leave it one. */
function idOf({ key, record, creates }: Resource): ResourceDeclaration['id'] {
  const shown = namesIn(record, creates[0]?.body);
  const entries = key.map(({ parameter, fields: [field = ''] }) => [parameter, field] as const);
  if (!entries.every(([, field]) => shown.includes(field))) return undefined;
  return entries.length > 1 ? Object.fromEntries(entries) : entries[0]?.[1];
}

function listOf({ operation, rows, total, paging, filters = {}, order }: List): unknown {
  const details = {
    rows: rows || undefined,
    total,
    paging: paging && pagingOf(paging),
    filters: Object.keys(filters).length > 0 ? filters : undefined,
    order,
  };
  return Object.values(details).some(Boolean) ? { operation: operation.id, ...details } : operation.id;
}

function pagingOf({ by, position, limit, ...rest }: Paging): CallOf {
  const names = {
    [by]: position === by ? undefined : position,
    limit: limit === 'limit' ? undefined : (limit ?? false),
  };
  return new CallOf(pagers[by], { ...names, ...rest });
}
