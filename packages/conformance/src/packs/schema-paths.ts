import type { Operation, Schema } from '../contract/contract.ts';

/** A schema with every branch and part of it, since a field of any of them may be meant. */
function partsOf(schemas: Schema[]): Schema[] {
  return reach(schemas, branchesOf);
}

const branchesOf = ({ allOf = [], anyOf = [], oneOf = [] }: Schema): Schema[] => [...allOf, ...anyOf, ...oneOf];

/** Each schema once, though they may form cycles. */
function reach(start: Schema[], next: (schema: Schema) => Schema[]): Schema[] {
  const found = new Set(start);
  for (const schema of found) for (const child of next(schema)) found.add(child);
  return [...found];
}

const fieldsIn = (schemas: Schema[]): [string, Schema][] =>
  partsOf(schemas).flatMap(({ properties = {} }) => Object.entries(properties));

export function successSchemas({ responses }: Operation): Schema[] {
  const successes = Object.entries(responses).filter(([status]) => status.startsWith('2'));
  return successes.flatMap(([, { content = {} }]) =>
    Object.values(content).flatMap(({ schema }) => (schema ? [schema] : [])),
  );
}

/** The schemas, and those that they may wrap: the items of a list, and the objects and lists of an envelope. */
export function unwrapped(schemas: Schema[]): Schema[] {
  const outer = [...schemas, ...fieldsIn(schemas).map(([, schema]) => schema)];
  return [...outer, ...partsOf(outer).flatMap(({ items }) => (items ? [items] : []))];
}

export function schemasAt(schemas: Schema[], path: string): Schema[] {
  const down = (above: Schema[], step: string): Schema[] =>
    fieldsIn(above).flatMap(([name, schema]) => (name === step ? [schema] : []));
  return path === '' ? schemas : path.split('.').reduce(down, schemas);
}

/** The paths that could be meant, if the schemas list their fields and `path` is not among them. */
export function alternativesTo(path: string, schemas: Schema[]): string[] | undefined {
  const steps = path === '' ? [] : path.split('.');
  for (const [depth, step] of steps.entries()) {
    const above = steps.slice(0, depth);
    const holders = schemasAt(schemas, above.join('.'));
    const names = [...new Set(fieldsIn(holders).map(([name]) => name))];
    if (names.length === 0 || names.includes(steps.slice(depth).join('.'))) return undefined;
    if (!names.includes(step)) return names.map((name) => [...above, name].join('.'));
  }
  return undefined;
}

/** The texts that the schemas allow, if each has a closed list. */
export function enumOf(schemas: Schema[]): string[] | undefined {
  const lists = schemas.map((schema) => partsOf([schema]).flatMap((part) => part.enum ?? part.const ?? []));
  if (lists.length === 0 || lists.some(({ length }) => length === 0)) return undefined;
  return [...new Set(lists.flat().flatMap((value) => (value === null ? [] : String(value))))];
}

/** The name of every field, at any depth. */
export function namesIn(schemas: Schema[]): string[] {
  const inner = (schema: Schema): Schema[] => [
    ...branchesOf(schema),
    ...Object.values(schema.properties ?? {}),
    ...(schema.items ? [schema.items] : []),
  ];
  return reach(schemas, inner).flatMap(({ properties = {} }) => Object.keys(properties));
}
