import type { Contract, Operation } from '../contract/contract.ts';
import { shapeOf } from '../contract/shape.ts';
import { bare, nounOf } from './names.ts';

/** The part of a path that names one thing: one parameter, or several in a row, as in `/repos/{owner}/{repo}`. */
export interface Slot {
  /** The path up to its end. */
  path: string;
  /** The same without the parameters' names, which operations often spell differently. */
  route: string;
  /** The route before its parameters. */
  collection: string;
  /** What the path calls the thing. */
  noun: string;
  parameters: string[];
}

export const routeOf = (template: string): string => template.replace(/\{[^}]*\}/g, '{}').replace(/\/+$/, '');

/** A document's paths, as a tree of collections and the things in them. */
export class Routes {
  readonly #operations = new Map<string, Operation[]>();
  readonly #slots = new Map<Operation, Slot[]>();

  constructor(contract: Contract) {
    for (const operation of contract.operations.values()) {
      const route = routeOf(operation.template);
      this.#operations.set(route, [...(this.#operations.get(route) ?? []), operation]);
    }
  }

  /** The operations at a route, in the order of `methods`. */
  at(route: string, ...methods: string[]): Operation[] {
    const operations = this.#operations.get(route) ?? [];
    return methods.flatMap((method) => operations.filter((operation) => operation.method === method));
  }

  /** The operations of one method that are one step below a route. */
  below(route: string, method: string): Operation[] {
    return [...this.#operations.keys()].flatMap((other) =>
      other.replace(/[/:][^/:]*$/, '') === route ? this.at(other, method) : [],
    );
  }

  slotsOf(operation: Operation): Slot[] {
    const slots = this.#slots.get(operation) ?? this.#read(operation);
    this.#slots.set(operation, slots);
    return slots;
  }

  /** The slot that an operation's path ends with, if it ends with one. */
  itemOf(operation: Operation): Slot | undefined {
    const last = this.slotsOf(operation).at(-1);
    return last?.route === routeOf(operation.template) ? last : undefined;
  }

  #read({ template, parameters }: Operation): Slot[] {
    const slots: Slot[] = [];
    const segments = template.split('/');
    for (const [at, segment] of segments.entries()) {
      const [, name] = /^\{([^}]+)\}/.exec(segment) ?? [];
      // A parameter with a list of values picks a route, and names no thing.
      if (!name || shapeOf(parameters.find((one) => one.in === 'path' && one.name === name)?.schema).enum) continue;
      const before = segments.slice(0, at).join('/');
      const path = `${before}/{${name}}`;
      const last = slots.at(-1);
      if (last?.path === before && !this.#operations.has(last.route)) {
        Object.assign(last, { path, route: routeOf(path), parameters: [...last.parameters, name] });
      } else {
        const noun = nounBefore(segments.slice(0, at), name);
        slots.push({ path, route: routeOf(path), collection: routeOf(before), noun, parameters: [name] });
      }
    }
    return slots;
  }
}

/** In `/flows/name/{name}`, the word before the parameter says how the thing is looked up, and not what it is. */
function nounBefore(segments: string[], parameter: string): string {
  const [last = '', previous = ''] = segments.toReversed();
  if (last === '' || last.includes('{')) return nounOf(parameter).replace(/-(id|name)$/, '');
  const isLookup = /^by[-_]/.test(last) || (bare(last) === bare(parameter) && /^[^{]+s$/.test(previous));
  return nounOf(isLookup && previous !== '' ? previous : last);
}

/** The last part of a path that is no parameter. */
export const lastWordOf = ({ template }: Operation): string =>
  template
    .replace(/\{[^}]*\}/g, '')
    .split(/[/:]/)
    .findLast((part) => /\w/.test(part)) ?? '';
