import type { Contract, Operation } from '../contract/contract.ts';
import type { ListDeclaration, States } from './declaration.ts';

/** An operation that lists a resource's things. */
export interface List extends Omit<ListDeclaration, 'operation'> {
  operation: Operation;
  rows: string;
}

/** A kind of thing that the API keeps, whether a pack declared it or it was inferred. */
export interface Resource {
  name: string;
  /** A pack vouches for it, so breaking one of its laws is an error and not a warning. */
  declared: boolean;
  parent?: Resource;
  /** The start of every path that names one of its things, such as `/repos/{owner}/{repo}`. */
  path: string;
  /** Its own parameters in that path, each with the fields that may hold its value, the likeliest first. */
  key: { parameter: string; fields: string[] }[];
  /** The operations that make one. The first is the usual one. */
  creates: Operation[];
  read?: Operation;
  updates: Operation[];
  remove?: Operation;
  lists: List[];
  ignore: string[];
  shared?: boolean;
  states?: States;
}

/** All that is known about an API's resources before any request. */
export interface Model {
  contract: Contract;
  resources: Resource[];
  /** The values that packs give, by `name` or `'operationId name'`. */
  values: Record<string, unknown>;
}
