import { UserError } from '@turnwise/files';
import type { Document } from './document.ts';
import { asList, asObject, type JsonObject } from './json.ts';
import { difference, type Note, textsOf } from './note.ts';
import type { Operation } from './operations.ts';
import { pairBest } from './pair-best.ts';

type Pairs = readonly (readonly [ours: Operation, theirs: Operation])[];

/** Compares the credentials of one pair. `all` the pairs are needed to recognise a scheme that was renamed. */
export function* compareSecurity(ours: Operation, theirs: Operation, all: Pairs): Generator<Note> {
  const aliases = aliasesOf(all.filter(([, other]) => other.document === theirs.document));
  const before = describe(ours, (name) => name);
  if (before !== describe(theirs, (name) => aliases.get(name) ?? `new ${name}`)) {
    yield difference('security', `now asks for ${describe(theirs, (name) => name)} instead of ${before}`);
    return;
  }
  const texts = namesIn(theirs).flatMap((name) => {
    const { description, bearerFormat } = schemeOf(theirs.document, name);
    return textsOf(`security scheme ${name}`, description, bearerFormat);
  });
  yield { kind: 'prose', subject: 'security', location: 'security', texts };
}

/**
 * Our name for each of the vendor's schemes. Two bearer tokens look alike and still differ, so a scheme with a new
 * name is taken for the one of its kind that guards most of the same operations.
 */
function aliasesOf(all: Pairs): Map<string, string> {
  const [first] = all;
  if (!first) return new Map();
  const used = (side: 0 | 1): string[] => [...new Set(all.flatMap((pair) => namesIn(pair[side])))];
  const { pairs } = pairBest(used(0), used(1), (ours, theirs) => {
    if (kindOf(first[0].document, ours) !== kindOf(first[1].document, theirs)) return undefined;
    const shared = all.filter((pair) => namesIn(pair[0]).includes(ours) && namesIn(pair[1]).includes(theirs));
    return ours === theirs ? -all.length - 1 : -shared.length;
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

function schemeOf(document: Document, name: string): JsonObject {
  const schemes = document.resolve(document.resolve(document.root.components).securitySchemes);
  if (Object.hasOwn(schemes, name)) return document.resolve(schemes[name]);
  const remedy = 'Add it to components.securitySchemes.';
  throw new UserError(`${document.file}: The security scheme ${JSON.stringify(name)} is not defined. ${remedy}`);
}

/** What a scheme puts on the wire. */
function kindOf(document: Document, schemeName: string): string {
  const { type, scheme, name, in: place } = schemeOf(document, schemeName);
  if (type === 'http') return `HTTP ${String(scheme).toLowerCase()}`;
  if (type === 'apiKey') return `${place} ${place === 'header' ? String(name).toLowerCase() : name}`;
  return String(type);
}
