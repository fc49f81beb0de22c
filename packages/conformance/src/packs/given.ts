import type { Arbitrary } from 'fast-check';
import {
  dealJsonMaps,
  dealLines,
  dealStringMaps,
  dealTexts,
  denseText,
  extremeKeys,
  extremeTexts,
  jsonMap,
  labels,
  line,
  text as message,
  stringMap,
  textUpTo,
  wholeDeal,
  withMark,
} from '../engine/values.ts';
import { unknownId } from '../values/unknown-id.ts';
import { validValue } from '../values/valid.ts';

/** Stands for the valid request bodies of an operation. */
export interface BodyOf<Name extends string = string> {
  bodyOf: Name;
}

/** For `given`: any valid body of an operation. It has none of the optional fields that name another thing. */
export function bodyOf<const Name extends string>(operation: Name): BodyOf<Name> {
  return { bodyOf: operation };
}

/** For `given`: any text that a server should keep, dense in what real stacks damage. By default it is not empty. */
export function text(bounds: { minLength?: number; maxLength?: number } = {}): Arbitrary<string> {
  return validValue({ type: 'string', ...bounds }, '') as Arbitrary<string>;
}

export interface Maybe<Value> {
  maybe: Arbitrary<Value>;
}

/** For `given`: a value that is sometimes left out, and is left out first when a case is shrunk. */
export function maybe<Value>(arbitrary: Arbitrary<Value>): Maybe<Value> {
  return { maybe: arbitrary };
}

/** Values for fields that have no stated bound. The arbitraries stay within what any server must accept. */
export const values = {
  message,
  textUpTo,
  line,
  denseText,
  stringMap,
  jsonMap,
  labels,
  dealLines,
  dealTexts,
  wholeDeal,
  dealStringMaps,
  dealJsonMaps,
  extremeTexts,
  extremeKeys,
  withMark,
  unknownId,
};
