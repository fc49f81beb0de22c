import { createHash } from 'node:crypto';
import { typedBranchesOf } from './branches.ts';
import type { Source } from './schema-parts.ts';
import { isIdle, type Shape, shapeOf } from './shape.ts';

const DEPTH = 8;

const known = new WeakMap<Shape, string[]>();

/** A hash of what a shape means, down to a depth. It only finds partners: what differs is found by comparing them. */
export function fingerprintOf(shape: Shape, depth = DEPTH): string {
  const prints = known.get(shape) ?? [];
  known.set(shape, prints);
  prints[depth] ??= createHash('sha256')
    .update([...new Set(typedBranchesOf(shape).map((branch) => describe(branch, depth)))].sort().join())
    .digest('base64');
  return prints[depth];
}

function describe(shape: Shape, depth: number): string {
  const { document, type, values, constraints, required, fields, children } = shape;
  const describeBelow = ([step, sources]: [string, Source[]]): string => {
    if (depth === 0) return step;
    const child = shapeOf(document, sources);
    return `${step} ${child.nullable} ${fingerprintOf(child, depth - 1)}`;
  };
  return JSON.stringify([
    values?.toSorted() ?? type,
    [...constraints],
    [...required].sort(),
    [...fields].map(describeBelow).sort(),
    [...children]
      .filter(([step, sources]) => !isIdle(step, shapeOf(document, sources)))
      .map(describeBelow)
      .sort(),
  ]);
}
