import { isBuiltIn } from '../config/api-names.ts';
import type { Contract, Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import type { Errand } from '../engine/made.ts';
import { flatten, requestFields } from '../laws/described/fields.ts';
import type { ListDeclaration, ResourceDeclaration } from '../resources/declaration.ts';
import { checkGiven } from './arbitraries.ts';
import { mentionsOf } from './mentions.ts';
import { Mistakes } from './mistakes.ts';
import { operationNamed, unknownOperation } from './names.ts';
import { isSequence, type Pack, rulesIn, sourceOf } from './pack.ts';
import { namesIn, successSchemas } from './schema-paths.ts';

/** Holds a pack to a document, before resources are made of it. Throws a `UserError` that lists its mistakes. */
export function checkPack(pack: Pack, contract: Contract): void {
  const mistakes = new Mistakes(pack, contract);
  for (const [name, resource] of Object.entries(pack.resources ?? {})) {
    if (resource) checkResource(mistakes, `resources.${name}`, resource);
  }
  checkParents(mistakes, pack);
  checkValues(mistakes, pack, contract);
  checkRules(mistakes, pack, contract);
  checkSequences(mistakes, pack);
  checkFacts(mistakes, pack);
  checkFields(mistakes, pack, contract);
  checkKinds(mistakes, pack);
  mistakes.throwAny();
}

/** A pack may add to a built-in API and tighten it. `unknown` are the operations that the API says nothing of. */
export function checkAdditions(pack: Pack, builtIn: Api, contract: Contract, unknown: Set<string>): void {
  const { operations = {}, fields = {}, kinds = {}, allowances = {} } = pack;
  const locationOf = (key: string) => key.split(' ').at(-1);
  const isDescribed = (key: string): boolean =>
    !unknown.has(key.slice(0, key.lastIndexOf(' '))) &&
    [key, locationOf(key)].some((one) => one && Object.hasOwn(builtIn.fields, one));
  const settled = [
    ...(['refusals', 'control'] as const).filter((key) => pack[key]),
    ...Object.keys(fields).flatMap((key) => (isDescribed(key) ? `fields.${key}` : [])),
    ...Object.keys(kinds).flatMap((kind) => (Object.hasOwn(builtIn.footprint.kinds, kind) ? `kinds.${kind}` : [])),
    ...Object.entries(operations).flatMap(([id, facts]) =>
      Object.keys(unknown.has(id) ? {} : (facts ?? {}))
        .filter((key) => !['unsafe', 'spends', 'tooCostly'].includes(key))
        .map((key) => `operations.${id}.${key}`),
    ),
  ];
  const mistakes = new Mistakes(pack, contract);
  for (const key of settled) mistakes.add(key, `This is built in for ${builtIn.name}, and a pack cannot change it.`);
  for (const [name, most] of Object.entries(builtIn.allowances ?? {})) {
    if ((allowances[name] ?? 0) > most)
      mistakes.add(`allowances.${name}`, `A pack can lower this from ${most}, and cannot raise it.`);
  }
  mistakes.throwAny();
}

/** Clean-up is too late to learn that its request cannot be sent. */
function checkKinds(mistakes: Mistakes, { kinds = {} }: Pack): void {
  for (const [name, kind] of Object.entries(kinds)) {
    if (kind.listing) mistakes.operation(`kinds.${name}.listing`, kind.listing.operation);
    const key = `kinds.${name}.undo`;
    let errand: Errand | undefined;
    try {
      errand = kind.undo?.('1');
    } catch {
      // It may know the form of its ids.
      continue;
    }
    const operation = kind.undo && mistakes.operation(key, String(errand?.operation));
    for (const { name: parameter, in: place } of operation?.parameters ?? []) {
      if (place === 'path' && !(parameter in (errand?.path ?? {})))
        mistakes.add(key, `${operation?.id} needs path.${parameter}.`);
    }
  }
}

function checkResource(mistakes: Mistakes, at: string, resource: ResourceDeclaration): void {
  for (const role of ['create', 'read', 'update', 'remove'] as const) {
    for (const id of [resource[role] ?? []].flat()) {
      const { method } = mistakes.operation(`${at}.${role}`, id) ?? {};
      const isWrong = role === 'read' ? method === 'DELETE' : method === 'GET';
      if (isWrong) mistakes.add(`${at}.${role}`, `${id} is a ${method}, which cannot ${role} a thing.`);
    }
  }
  const { list, states } = resource;
  if (list) checkList(mistakes, `${at}.list`, typeof list === 'string' ? { operation: list } : list);
  for (const [index, { operation: id, body = {} }] of states?.transitions.entries() ?? []) {
    const key = `${at}.states.transitions[${index}]`;
    const schema = mistakes.operation(key, id)?.body;
    for (const field of Object.keys(body)) mistakes.field(key, field, schema ? [schema] : [], ` in the body of ${id}`);
  }
}

function checkList(mistakes: Mistakes, at: string, list: ListDeclaration): void {
  const operation = mistakes.operation(at, list.operation);
  if (!operation) return;
  const { rows, total, paging, filters = {} } = list;
  for (const [key, path] of Object.entries({ rows, total, 'paging.next': paging?.next })) {
    mistakes.field(`${at}.${key}`, path, successSchemas(operation), ` in the answer of ${operation.id}`);
  }
  const parameters = { paging: [paging?.position ?? [], paging?.limit ?? []].flat(), filters: Object.keys(filters) };
  for (const [key, names] of Object.entries(parameters)) {
    for (const name of names) {
      mistakes.name(`${at}.${key}`, 'parameter', name, inputsOf([operation]), ` of ${operation.id}`);
    }
  }
}

function checkParents(mistakes: Mistakes, { resources = {} }: Pack): void {
  const parents = new Map(Object.entries(resources).map(([name, one]) => [name, one ? one.parent : undefined]));
  for (const name of parents.keys()) {
    const chain = [name];
    let parent = parents.get(name);
    for (; parent !== undefined && !chain.includes(parent); parent = parents.get(parent)) chain.push(parent);
    if (parent !== name) continue;
    mistakes.add(`resources.${name}.parent`, `The parents form a cycle: ${[...chain, name].join(' → ')}.`);
    return;
  }
}

function checkValues(mistakes: Mistakes, { values = {} }: Pack, contract: Contract): void {
  let everywhere: string[] | undefined;
  for (const key of Object.keys(values)) {
    everywhere ??= inputsOf([...contract.operations.values()]);
    if (everywhere.includes(key)) continue;
    // An operation's id may have spaces of its own.
    const [, id, name = key] = /^(.+) (\S+)$/.exec(key) ?? [];
    const operation = id === undefined ? undefined : mistakes.operation('values', id);
    if (operation) mistakes.name('values', 'parameter or field', name, inputsOf([operation]), ` of ${id}`);
    else if (id === undefined) mistakes.name('values', 'parameter or field', name, everywhere);
  }
}

function checkRules(mistakes: Mistakes, pack: Pack, contract: Contract): void {
  for (const { id } of pack.rules?.filter((one, at, all) => all.indexOf(one) < at) ?? [])
    mistakes.add(id, 'It is listed twice in "rules".');
  for (const rule of rulesIn(pack)) {
    checkGiven(rule, sourceOf(pack));
    const bodies = Object.values(rule.given ?? {}).flatMap((one) => ('bodyOf' in one ? one.bodyOf : []));
    for (const name of new Set([...bodies, ...[rule.operation ?? []].flat(), ...mentionsOf(rule).operations])) {
      const operation = operationNamed(contract, name);
      if (!operation) mistakes.add(rule.id, unknownOperation(contract, name));
      else if (bodies.includes(name) && !operation.body)
        mistakes.add(rule.id, `${name} takes no body, so bodyOf has none.`);
    }
  }
}

function checkSequences(mistakes: Mistakes, { rules = [] }: Pack): void {
  for (const { id, commands, walks, first, random } of rules.filter(isSequence)) {
    const moves = [
      ...Object.values(walks),
      Array.isArray(random.opening) ? random.opening : [],
      random.closing ?? [],
    ].flat();
    const named = [...moves.map(([name]) => name), ...Object.keys(random.weights ?? {}), ...(random.final ?? [])];
    for (const name of new Set(named)) mistakes.name(id, 'command', name, Object.keys(commands));
    for (const walk of [first ?? []].flat()) mistakes.name(id, 'walk', walk, Object.keys(walks));
  }
}

function checkFacts(mistakes: Mistakes, { name, fields, operations = {}, credentials = [] }: Pack): void {
  const withFields = (key: string): void =>
    mistakes.add(key, 'This takes effect only in a pack that has "fields". Add those.');
  if (!fields && !isBuiltIn(name) && credentials.length > 0) withFields('credentials');
  for (const [id, facts] of fields || isBuiltIn(name) ? [] : Object.entries(operations)) {
    for (const key of ['observe', 'consumes', 'fleeting', 'tooCostly'] as const)
      if (facts?.[key]) withFields(`operations.${id}.${key}`);
  }
  for (const id of Object.keys(operations)) mistakes.operation('operations', id);
  for (const id of credentials.flatMap((one) => one.operations ?? [])) mistakes.operation('credentials', id);
}

function checkFields(mistakes: Mistakes, { fields = {} }: Pack, { operations }: Contract): void {
  const keys = Object.keys(fields);
  const known = (keys.length > 0 ? [...operations.values()] : []).flatMap((operation) =>
    flatten(requestFields({ fields: {} }, operation)).flatMap(({ location }) => [
      location,
      `${operation.id} ${location}`,
    ]),
  );
  for (const key of keys) mistakes.name('fields', 'location', key, known);
}

function inputsOf(operations: Operation[]): string[] {
  const parameters = operations.flatMap((operation) => operation.parameters.map(({ name }) => name));
  return [...parameters, ...namesIn(operations.flatMap(({ body }) => (body ? [body] : [])))];
}
