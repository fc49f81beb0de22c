import { isUserError } from '@turnwise/files';
import type { Contract, Operation } from '../../contract/contract.ts';
import { fieldsOf, shapeOf } from '../../contract/shape.ts';
import { callbacksOf, compareCalls } from '../../drift/compare-callbacks.ts';
import { SecurityComparer } from '../../drift/compare-security.ts';
import { Document } from '../../drift/document.ts';
import { operationsOf, unnamed, type Operation as Written } from '../../drift/operations.ts';
import { pairByKeys } from '../../drift/pair-best.ts';
import { pairOperations } from '../../drift/pair-operations.ts';
import { SchemaWalk } from '../../drift/schema-walk.ts';

export interface Pair {
  before: Operation;
  after: Operation;
  /** Whether what it calls back with has changed in a way that breaks a receiver. */
  callsBackOtherwise: boolean;
}

/** The operations of one contract that another still has, wherever they are and whatever they are called there. */
export function pairsOf(older: Contract, newer: Contract): Pair[] {
  const [ours, theirs] = [writtenIn(older), writtenIn(newer)];
  const first = pairOperations([...ours.keys()], [...theirs.keys()]);
  const renamed = renamedSegments(first.pairs);
  // A segment that was renamed in one path is most likely renamed in the others too.
  const routeOf = (one: Written): string[] => {
    const segments = segmentsOf(one).map((segment) => (ours.has(one) && renamed.get(segment)) || segment);
    return [`${one.method} ${segments.join('/')}`];
  };
  // Where a document has no ids, one renamed segment with the same fields in and out is all that is left to go by.
  const nearRoutesOf = (one: Written): string[] => {
    const [segments, fields] = [segmentsOf(one), fieldNames((ours.get(one) ?? theirs.get(one)) as Operation)];
    const routes = segments.flatMap((segment, at) => (segment === '{}' ? [] : segments.with(at, '*').join('/')));
    return fields.flat().length > 0 ? routes.map((route) => JSON.stringify([one.method, route, fields])) : [];
  };
  const pairs = [...first.pairs, ...pairByKeys(first.onlyOurs, first.onlyTheirs, [routeOf, nearRoutesOf]).pairs];
  const comparers = { schemas: new SchemaWalk(true), security: new SecurityComparer(pairs) };

  return pairs.map(([before, after]) => {
    let callsBackOtherwise = true;
    try {
      const notes = [...compareCalls(callbacksOf(before), callbacksOf(after), comparers)];
      callsBackOtherwise = notes.some((note) => note.kind === 'difference' && note.breaks !== 'neither');
    } catch (error) {
      if (!isUserError(error)) throw error;
    }
    return { before: ours.get(before) as Operation, after: theirs.get(after) as Operation, callsBackOtherwise };
  });
}

/** The contract's operations, by their form in its documents. */
function writtenIn({ documents, operations }: Contract): Map<Written, Operation> {
  const all = [...operations.values()];
  const written = documents.flatMap((root) => operationsOf(new Document('the document', root)));
  return new Map(
    written.flatMap((one) => {
      const same = all.filter(({ method, template }) => method === one.method && template === one.path);
      const operation = same.find(({ path }) => path === one.bases[0] + one.path) ?? same[0];
      return operation ? [[one, operation]] : [];
    }),
  );
}

const segmentsOf = ({ bases, path }: Written): string[] => unnamed(bases[0] + path).split('/');

function fieldNames({ body, responses }: Operation): string[][] {
  const success = Object.entries(responses).find(([status]) => status.startsWith('2'))?.[1];
  const answer = shapeOf(Object.values(success?.content ?? {})[0]?.schema);
  return [body, answer.items ?? answer].map((schema) =>
    fieldsOf(schema)
      .map(({ name }) => name)
      .sort(),
  );
}

function renamedSegments(pairs: [Written, Written][]): Map<string, string> {
  return new Map(
    pairs.flatMap((pair) => {
      const [before, after] = pair.map(segmentsOf) as [string[], string[]];
      if (before.length !== after.length) return [];
      return before.flatMap((segment, at): [string, string][] =>
        segment === after[at] || segment === '{}' ? [] : [[segment, after[at] as string]],
      );
    }),
  );
}
