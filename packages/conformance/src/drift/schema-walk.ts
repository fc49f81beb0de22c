import type { Breaks, Role } from './breaks.ts';
import { compareChoices } from './compare-choices.ts';
import { compareShapes, type Descent } from './compare-schemas.ts';
import type { Note } from './note.ts';
import { seenBy } from './note.ts';
import { compareProse } from './prose-record.ts';
import { proseByLocation, proseOf } from './schema-prose.ts';
import type { Shape } from './shape.ts';

/** Two shapes, with what one level of comparing them gave, once it has been done. */
interface Node {
  pair: Descent;
  result?: { notes: Note[]; next: { node: Node; turn: Descent['turn'] }[] };
}

/**
 * Compares schemas to any depth. Each pair of shapes is compared once, however many ways lead to it, so recursion
 * ends and schemas that all refer to one another cost no more than their number.
 */
export class SchemaWalk {
  readonly #hasRecord: boolean;
  readonly #wholes = new Map<Shape, Map<Shape, Node>>();
  readonly #branches = new Map<Shape, Map<Shape, Node>>();

  /** With a record of prose, descriptions are handed on by location. Without one, they are compared here. */
  constructor(hasRecord: boolean) {
    this.#hasRecord = hasRecord;
  }

  *compare(ours: Shape, theirs: Shape, client: Role, location: string): Generator<Note> {
    const seen = { sender: new Set<Node>(), reader: new Set<Node>(), both: new Set<Node>(), neither: new Set<Node>() };
    const pending: [Node, Breaks][] = [[this.#nodeOf({ kind: 'descent', ours, theirs }), client]];
    for (let entry = pending.pop(); entry; entry = pending.pop()) {
      const [node, role] = entry;
      if (seen[role].has(node)) continue;
      seen[role].add(node);
      node.result ??= this.#compareLevel(node.pair);
      if (node.result.notes.length > 0) yield* seenBy(role, node.result.notes);
      for (const { node: next, turn } of node.result.next) pending.push([next, turn?.(role) ?? role]);
    }
    if (this.#hasRecord) yield* proseByLocation({ ours, theirs }, location);
  }

  #nodeOf(pair: Descent): Node {
    const nodes = pair.isBranch ? this.#branches : this.#wholes;
    const partners = nodes.get(pair.ours) ?? new Map<Shape, Node>();
    const node = partners.get(pair.theirs) ?? { pair };
    nodes.set(pair.ours, partners.set(pair.theirs, node));
    return node;
  }

  #compareLevel(pair: Descent): NonNullable<Node['result']> {
    const found = [...(pair.isBranch ? compareShapes(pair) : compareChoices(pair))];
    const notes = found.filter((item) => item.kind !== 'descent');
    const descents = found.filter((item) => item.kind === 'descent');
    // What stands around a choice is a part of each branch, so its prose is compared there.
    if (!this.#hasRecord && !descents.some(({ isBranch }) => isBranch))
      notes.push(...compareProse([proseOf(pair, '')]));
    return { notes, next: descents.reverse().map((descent) => ({ node: this.#nodeOf(descent), turn: descent.turn })) };
  }
}
