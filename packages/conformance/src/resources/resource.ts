import type { Contract, Operation, Schema } from '../contract/contract.ts';
import type { Rule } from '../engine/rule.ts';
import type { ListDeclaration, States } from './declaration.ts';
import type { Routes, Slot } from './routes.ts';

/** An operation that lists a resource's things. */
export interface List extends Omit<ListDeclaration, 'operation'> {
  operation: Operation;
  rows: string;
}

/**
 * A kind of thing that the API keeps, whether a pack declared it or it was inferred. One with no `creates` is a part
 * of its parent that is there from the start, such as its tags.
 */
export interface Resource {
  name: string;
  /** What paths call it. Unlike its name, another resource may have the same. */
  noun: string;
  /** A pack vouches for it, so breaking one of its laws is an error and not a warning. */
  declared: boolean;
  parent?: Resource;
  /** The start of every path that names one of its things, such as `/repos/{owner}/{repo}`. */
  path: string;
  /** The slots of that path. The last is its own if it has a `key`. */
  slots: Slot[];
  /** Its own parameters in that path, each with the fields that may hold its value, the likeliest first. */
  key: { parameter: string; fields: string[] }[];
  /** The schema of one thing. */
  record?: Schema;
  /** The operations that make one. The first is the usual one. */
  creates: Operation[];
  read?: Operation;
  updates: Operation[];
  remove?: Operation;
  lists: List[];
  ignore: string[];
  shared?: boolean;
  states?: States;
  /** By a law's id, the rule that it goes by. If this is set, only these laws are aimed at. */
  laws?: Record<string, Rule>;
}

/** All that is known about an API's resources before any request. */
export interface Model {
  contract: Contract;
  routes: Routes;
  resources: Resource[];
  /** The names of the resources that were inferred, before any pack had its say. */
  inferred: string[];
  /** By route, the resource whose things a slot names. Besides its own slot, a resource may have others. */
  slots: Map<string, Resource>;
  /** The values that packs give, by `name` or `'operationId name'`. */
  values: Record<string, unknown>;
  /** Whether a pack allows only a value of its own in an input, or in a field inside it. */
  isFixed?(operation: Operation, location: string): boolean;
  /** Why an operation is never sent, if it is not. */
  withheld(operation: Operation): string | undefined;
  /** Whether the run may change what it did not make. */
  disposable: boolean;
}

/** A resource and those that it belongs to, the nearest first. */
export const lineageOf = (resource: Resource | undefined): Resource[] =>
  resource ? [resource, ...lineageOf(resource.parent)] : [];

/** The slot that names a resource's things, if they have a key. */
export const ownSlot = ({ key, slots }: Resource): Slot | undefined => (key.length > 0 ? slots.at(-1) : undefined);

/** Whether a resource's things have their paths below their parent's. */
export const isInside = (resource: Resource | undefined): boolean =>
  resource?.parent !== undefined &&
  resource.key.length > 0 &&
  resource.slots.some(({ route }) => route === ownSlot(resource.parent as Resource)?.route);
