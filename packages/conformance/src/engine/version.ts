import type { Operation } from '../contract/contract.ts';
import type { Api } from './api.ts';
import type { Call, Exchange } from './exchange.ts';
import type { Halt } from './halt.ts';
import type { Trial } from './trial.ts';
import type { Violation } from './violation.ts';

/** What stands between a built-in API's scenarios and another version of its document. */
export interface Version {
  /** What moved, and what is gone or new, each as a sentence. */
  changes: string[];
  /** The ids of the document's operations that the scenarios do not know. */
  unknown: Set<string>;
  /** Why an operation that the scenarios know cannot be sent, if it cannot. */
  lost(operation: string): string | undefined;
  /** The request as this version needs it. It throws a `Halt` if it would no longer mean what the scenario means. */
  request(t: Trial, operation: string, call: Call): Promise<Call>;
  /** The answer as a scenario sees it. Reading a field that is gone throws a `Halt`. */
  answer(t: Trial, exchange: Exchange): Exchange;
  /** Why a failed check says nothing about this version. The scenario goes on, unless the halt is `midway`. */
  excuse(t: Trial, violation: Violation): Halt | undefined;
}

/** Whether an operation is known by its document alone, as a new one of a built-in API is too. */
export function isGeneric({ generic, version }: Pick<Api, 'generic' | 'version'>, { id }: Operation): boolean {
  return Boolean(generic || version?.unknown.has(id));
}

/** Whether a field of an answer is one that cannot be read, because this version does not have it. */
export function isLost(object: object, key: string): boolean {
  return Object.getOwnPropertyDescriptor(object, key)?.get !== undefined;
}

/** Gives the copy of a part of an answer the guards that the original has for such fields. */
export function withGuardsOf<T extends object>(original: object, copy: T): T {
  for (const key of Object.getOwnPropertyNames(original)) {
    if (!Object.hasOwn(copy, key))
      Object.defineProperty(copy, key, Object.getOwnPropertyDescriptor(original, key) ?? {});
  }
  return copy;
}
