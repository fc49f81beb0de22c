import { breaksOf } from './breaks.ts';
import type { Document } from './document.ts';
import { asList, asObject, type JsonObject, keywordOf } from './json.ts';
import { difference, type Note, textsOf } from './note.ts';
import type { Operation } from './operations.ts';
import { pairBest } from './pair-best.ts';

type Pairs = readonly (readonly [ours: Operation, theirs: Operation])[];

/** Compares credentials. All the pairs of operations are needed to recognise a scheme that was renamed. */
export class SecurityComparer {
  readonly #pairs: Pairs;
  readonly #aliases = new Map<Document, Map<Document, Map<string, string>>>();

  constructor(pairs: Pairs) {
    this.#pairs = pairs;
  }

  *compare(ours: Operation, theirs: Operation): Generator<Note> {
    const aliases = this.#aliasesBetween(ours.document, theirs.document);
    const ownName = (name: string): string => name;
    const ourName = (name: string): string => aliases.get(name) ?? `new ${name}`;
    const before = describe(ours, ownName);
    if (before !== describe(theirs, ourName)) {
      const [was, is] = [waysOf(ours, ownName), waysOf(theirs, ourName)];
      const change = `now asks for ${describe(theirs, ownName)} instead of ${before}`;
      yield difference('security', change, breaksOf(!isLetIn(was, is), !isLetIn(is, was)));
      return;
    }
    yield { kind: 'prose', subject: 'security', location: 'security', texts: proseOf(theirs), former: proseOf(ours) };
  }

  #aliasesBetween(ours: Document, theirs: Document): Map<string, string> {
    const known = this.#aliases.get(ours) ?? new Map<Document, Map<string, string>>();
    const aliases =
      known.get(theirs) ??
      aliasesOf(
        ours,
        theirs,
        this.#pairs.filter(([a, b]) => a.document === ours && b.document === theirs),
      );
    this.#aliases.set(ours, known.set(theirs, aliases));
    return aliases;
  }
}

function proseOf(operation: Operation) {
  return namesIn(operation).flatMap((name) => {
    const { description, bearerFormat } = schemeOf(operation.document, name);
    return textsOf(`security scheme ${name}`, description, bearerFormat);
  });
}

/** Each way to be let in, as the credentials and scopes that it takes. */
function waysOf(operation: Operation, nameOf: (name: string) => string): string[][] {
  const ways = requirementsOf(operation).map((requirement) =>
    Object.entries(requirement).flatMap(([name, scopes]) =>
      ['', ...asList(scopes)].map((scope) => `${nameOf(name)} ${kindOf(operation.document, name)} ${scope}`),
    ),
  );
  return ways.length > 0 ? ways : [[]];
}

/** Whether whoever holds what one of `held` takes also has all that one of `asked` takes. */
function isLetIn(held: string[][], asked: string[][]): boolean {
  return held.every((has) => asked.some((needs) => needs.every((need) => has.includes(need))));
}

/**
 * Our name for each of the vendor's schemes. Two bearer tokens look alike and still differ, so a scheme with a new
 * name is taken for the one of its kind that guards most of the same operations.
 */
function aliasesOf(older: Document, newer: Document, all: Pairs): Map<string, string> {
  const { pairs } = pairBest(Object.keys(schemesOf(older)), Object.keys(schemesOf(newer)), (ours, theirs) => {
    if (kindOf(older, ours) !== kindOf(newer, theirs)) return undefined;
    const shared = all.filter((pair) => namesIn(pair[0]).includes(ours) && namesIn(pair[1]).includes(theirs));
    const isUsed = (side: 0 | 1): boolean => all.some((pair) => namesIn(pair[side]).includes(ours));
    return ours === theirs && isUsed(0) && isUsed(1) ? -all.length - 1 : -shared.length - Number(ours === theirs) / 2;
  });
  return new Map(pairs.map(([ours, theirs]) => [theirs, ours]));
}

/** The ways to be let in. Each names the schemes that it needs together. */
function requirementsOf({ definition, document }: Operation): JsonObject[] {
  return asList(definition.security ?? document.root.security).map(asObject);
}

function namesIn(operation: Operation): string[] {
  return [...new Set(requirementsOf(operation).flatMap(Object.keys))];
}

function describe(operation: Operation, nameOf: (name: string) => string): string {
  const ways = requirementsOf(operation).map((requirement) => {
    const needs = Object.entries(requirement).map(([name, scopes]) => {
      const details = [
        kindOf(operation.document, name),
        ...asList(scopes)
          .map((scope) => `scope ${scope}`)
          .sort(),
      ];
      return `${nameOf(name)} (${details.join(', ')})`;
    });
    return needs.sort().join(' and ') || 'no credentials';
  });
  return [...new Set(ways)].sort().join(' or ') || 'no credentials';
}

function schemesOf(document: Document): JsonObject {
  return document.resolve(document.resolve(document.root.components).securitySchemes);
}

function schemeOf(document: Document, name: string): JsonObject {
  const schemes = schemesOf(document);
  if (Object.hasOwn(schemes, name)) return document.resolve(schemes[name]);
  const remedy = 'Add it to components.securitySchemes.';
  return document.fail(`The security scheme ${JSON.stringify(name)} is not defined. ${remedy}`);
}

/** What a scheme puts on the wire. */
function kindOf(document: Document, schemeName: string): string {
  const { type, scheme, name, in: where } = schemeOf(document, schemeName);
  const place = keywordOf(where);
  if (keywordOf(type) === 'http') return `HTTP ${keywordOf(scheme)}`;
  if (keywordOf(type) === 'apikey') return `${place} ${place === 'header' ? keywordOf(name) : name}`;
  return String(type);
}
