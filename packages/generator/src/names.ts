import { uniqueName } from '@turnwise/openapi';

// hey-api reads a name by UTF-16 units, and so would break a letter beyond them in two.
const WORD = /(?:(?![\u{10000}-\u{10ffff}_])\p{ID_Continue})+/gu;
const IDENTIFIER = /^[\p{ID_Start}_]\p{ID_Continue}*$/u;

export function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function isIdentifier(text: string): boolean {
  return IDENTIFIER.test(text) && !/[\u{10000}-\u{10ffff}]/u.test(text);
}

/** The words of any text as one name. `fallback` stands before a name that has no letter to begin with. */
export function pascalCase(text: string, fallback: string): string {
  const name = (text.match(WORD) ?? []).map(capitalize).join('');
  return /^\p{ID_Start}/u.test(name) ? name : fallback + name;
}

export function camelCase(text: string, fallback: string): string {
  return pascalCase(text, fallback).replace(/^\p{Lu}+(?!\p{Ll})|^./u, (start) => start.toLowerCase());
}

/** A set of names in which each is given out once. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  /** The wanted name or a numbered one, such that it is also free with each of the suffixes. */
  claim(wanted: string, suffixes = ['']): string {
    const name = uniqueName(wanted, (candidate) => suffixes.some((suffix) => this.has(candidate + suffix)));
    for (const suffix of suffixes) this.#taken.add(name + suffix);
    return name;
  }
}
