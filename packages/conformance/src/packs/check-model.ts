import type { Schema } from '../contract/contract.ts';
import type { ResourceDeclaration, States } from '../resources/declaration.ts';
import type { Model, Resource } from '../resources/resource.ts';
import { mentionsOf } from './mentions.ts';
import { Mistakes } from './mistakes.ts';
import { type Pack, rulesIn } from './pack.ts';
import { enumOf, schemasAt, successSchemas, unwrapped } from './schema-paths.ts';

/** Holds a pack to the resources that it and inference have given: all that `checkPack` could not know yet. */
export function checkPackInModel(pack: Pack, { contract, resources, inferred }: Model): void {
  const mistakes = new Mistakes(pack, contract);
  const names = resources.map(({ name }) => name);
  for (const [name, declared] of Object.entries(pack.resources ?? {})) {
    const at = `resources.${name}`;
    const resource = resources.find((one) => one.name === name);
    const parent = declared ? declared.parent : undefined;
    if (!declared) mistakes.name(at, 'inferred resource', name, inferred);
    else if (parent !== undefined && !names.includes(parent)) mistakes.name(`${at}.parent`, 'resource', parent, names);
    else if (!resource)
      mistakes.add(at, 'Nothing is known to make one. Give it a create, or a parent that it is a part of.');
    else if (parent !== undefined && resource.parent?.name !== parent)
      mistakes.add(`${at}.parent`, `The parents form a cycle, since a ${parent} belongs to a ${name}.`);
    else checkFields(mistakes, declared, resource);
  }
  for (const rule of rulesIn(pack)) {
    for (const name of mentionsOf(rule).resources) {
      mistakes.name(rule.id, 'resource', name, names);
      if (resources.find((one) => one.name === name)?.creates.length === 0)
        mistakes.add(rule.id, `No operation is known to make a ${name}. Name one in resources.${name}.create.`);
    }
  }
  mistakes.throwAny();
}

function checkFields(
  mistakes: Mistakes,
  { id = {}, ignore = [], list, states }: ResourceDeclaration,
  resource: Resource,
): void {
  const { name, creates, read, updates, lists, path } = resource;
  const [at, where] = [`resources.${name}`, ` in a ${name}`];
  const operations = [...creates, ...(read ? [read] : []), ...updates, ...lists.map(({ operation }) => operation)];
  const answers = unwrapped(operations.flatMap(successSchemas));
  const all = [...answers, ...operations.flatMap(({ body }) => (body ? [body] : []))];
  // Where the answers are not described, a thing may have any field.
  const isDescribed = answers.some(({ properties, allOf }) => properties ?? allOf);
  const fields = {
    id: typeof id === 'string' ? [id] : Object.values(id),
    ignore,
    'list.filters': typeof list === 'object' ? Object.values(list.filters ?? {}) : [],
    'states.field': states ? [states.field] : [],
  };
  for (const [key, paths] of Object.entries(fields)) {
    for (const field of paths) mistakes.field(`${at}.${key}`, field, isDescribed ? all : [], where);
  }
  const parameters = [...path.matchAll(/\{([^}]+)\}/g)].map(([, parameter]) => parameter as string);
  for (const parameter of typeof id === 'string' ? [] : Object.keys(id)) {
    mistakes.name(`${at}.id`, 'parameter', parameter, parameters, ` in ${path}`);
  }
  if (states) checkStates(mistakes, `${at}.states`, states, answers);
}

/** Where the document does not list the states, there are only those that a thing can get into. */
function checkStates(mistakes: Mistakes, at: string, { field, initial, transitions }: States, answers: Schema[]): void {
  const known = enumOf(schemasAt(answers, field)) ?? [initial, ...transitions.flatMap(({ to }) => to ?? [])];
  mistakes.name(`${at}.initial`, 'state', initial, known);
  for (const [index, { from, to = [] }] of transitions.entries()) {
    for (const state of [from, to].flat()) mistakes.name(`${at}.transitions[${index}]`, 'state', state, known);
  }
}
