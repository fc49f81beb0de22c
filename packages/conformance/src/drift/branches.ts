import type { Picks, Source } from './schema-parts.ts';
import { distinctTypes, type Shape, shapeOf } from './shape.ts';

/** Up to this many, choices that stand side by side are multiplied out. Past it, each is taken by itself. */
const MOST_COMBINATIONS = 64;
const MOST_BRANCHES = 2000;

const known = new WeakMap<Shape, Shape[]>();
const typeSchemas = new Map<string, { type: string }>();

/**
 * The shapes without a choice that together allow what this one does. Each joins one alternative with all that
 * stands around the choice, so it makes no difference whether an `allOf` is outside a `oneOf` or inside it.
 */
export function branchesOf(shape: Shape): Shape[] {
  if (shape.choices.length === 0) return [shape];
  const branches = known.get(shape) ?? expand(shape);
  known.set(shape, branches);
  return branches;
}

/** The same with one type to a branch, as a list of types is a choice too. Those that nothing fits are left out. */
export function typedBranchesOf(shape: Shape): Shape[] {
  const branches = branchesOf(shape).flatMap((branch) => {
    const types = distinctTypes(branch.types);
    if (branch.type === undefined || types.length === 1) return [branch];
    return types.map((type) => {
      const schema = typeSchemas.get(type) ?? { type };
      typeSchemas.set(type, schema);
      return shapeOf(shape.document, [...branch.sources, { schema, label: branch.label }], branch.picks);
    });
  });
  return branches.length > 0 ? branches : branchesOf(shape);
}

function expand(shape: Shape): Shape[] {
  const { document, sources, label } = shape;
  const branches: Shape[] = [];
  for (const pending = [shape]; pending.length > 0; ) {
    const next = pending.pop() as Shape;
    if (next.choices.length === 0) branches.push(next);
    else
      pending.push(
        ...waysOn(next)
          .reverse()
          .map((picks) => shapeOf(document, sources, picks)),
      );
    if (branches.length > MOST_BRANCHES) {
      document.fail(`The ${label.owner} has over ${MOST_BRANCHES} alternatives, which is too many to compare.`);
    }
  }
  return branches;
}

function waysOn({ choices, picks, label }: Shape): Picks[] {
  const combinations = choices.reduce((product, { members }) => product * members.length, 1);
  const open = combinations > MOST_COMBINATIONS ? choices : choices.slice(0, 1);
  const anything = open.map(({ list }): [unknown[], Source] => [list, { schema: true, label }]);
  return open.flatMap(({ list, members }) => members.map((member) => new Map([...picks, ...anything, [list, member]])));
}
