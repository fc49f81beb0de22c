import { type Contract, type Operation, operationOf } from '../contract/contract.ts';
import type { ListDeclaration, ResourceDeclaration } from './declaration.ts';
import { blank, keyed } from './infer.ts';
import { inferList } from './lists.ts';
import { recordOf, rowsOf } from './records.ts';
import type { List, Resource } from './resource.ts';
import type { Routes } from './routes.ts';

/** The resource that a declaration means. It corrects the one that was inferred from the same operations, if one was. */
export function declare(
  name: string,
  declaration: ResourceDeclaration,
  inferred: Resource[],
  { contract, routes }: { contract: Contract; routes: Routes },
): Resource {
  const find = (id: string | undefined): Operation | undefined => (id ? operationOf(contract, id) : undefined);
  const [create, read, remove] = [declaration.create, declaration.read, declaration.remove].map(find);
  const updates =
    declaration.update === undefined ? undefined : [declaration.update].flat().flatMap((id) => find(id) ?? []);
  const list = declaration.list === undefined ? undefined : declareList(contract, declaration.list);
  const item = [remove, read, ...(updates ?? [])].find((operation) => operation && routes.itemOf(operation));
  const slot = item && routes.itemOf(item);
  const named = create ?? read ?? updates?.[0] ?? remove;

  const known = inferred.find((resource) => {
    if (!named) return resource.name === name;
    return [...resource.creates, resource.read, ...resource.updates, resource.remove].includes(named);
  });
  const fresh = (): Resource => {
    if (item && slot) return keyed(routes, slot, item, create ? [create] : []);
    const record = read ? recordOf(read)?.schema : list && rowsOf(list.operation)?.schema;
    return { ...blank(name, named?.template ?? '', named ? routes.slotsOf(named) : []), record };
  };
  const resource =
    known && (!slot || known.slots.at(-1)?.route === slot.route) ? known : Object.assign(known ?? {}, fresh());

  const { id, ignore = [], shared, states } = declaration;
  const idOf = (parameter: string, at: number): string | undefined =>
    typeof id === 'object' ? id[parameter] : at === resource.key.length - 1 ? id : undefined;
  return Object.assign(resource, {
    name,
    declared: true,
    creates: create ? [create, ...resource.creates.filter((other) => other !== create)] : resource.creates,
    read: read ?? resource.read,
    updates: updates ?? resource.updates,
    remove: remove ?? resource.remove,
    lists: list ? [list] : resource.lists,
    key: resource.key.map(({ parameter, fields }, at) => ({
      parameter,
      fields: [idOf(parameter, at) ?? fields].flat(),
    })),
    ignore,
    shared,
    states,
  });
}

function declareList(contract: Contract, given: string | ListDeclaration): List {
  const {
    operation: id,
    paging,
    ...rest
  } = typeof given === 'string' ? ({ operation: given } as ListDeclaration) : given;
  const operation = operationOf(contract, id);
  const inferred = inferList(operation);
  const defined = <T extends object>(fields: T | undefined): T =>
    Object.fromEntries(Object.entries(fields ?? {}).filter(([, value]) => value !== undefined)) as T;
  const alike = inferred?.paging?.by === paging?.by ? inferred?.paging : undefined;
  return {
    rows: '',
    ...inferred,
    ...defined(rest),
    operation,
    ...(paging && { paging: { ...alike, ...defined(paging) } }),
  };
}
