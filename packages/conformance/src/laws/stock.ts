import { shapeOf } from '../contract/shape.ts';
import type { Values } from '../resources/inputs.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import type { Scope, Thing } from '../resources/scope.ts';
import { anotherValue } from './field-values.ts';
import type { Habits } from './habits.ts';
import { identityOf, listsOf, type Walk, walkList } from './list-reader.ts';

export const hasOwnLists = (model: Model, resource: Resource): boolean =>
  resource.parent !== undefined &&
  listsOf(model, resource).every(({ operation }) => model.routes.slotsOf(operation).length > 0);

/** The things that are made to fill a resource's lists. */
export class Stock {
  readonly resource: Resource;
  readonly things: Thing[] = [];
  /** Its requests are about the things' parent. */
  scope: Scope;
  /** The most rows that any list has shown. */
  longest = 0;
  /** Its lists are one parent's, so nobody else writes to them. */
  readonly isOwn: boolean;
  readonly #habits: Pick<Habits, 'kept' | 'lists'>;

  constructor(scope: Scope, resource: Resource, habits: Pick<Habits, 'kept' | 'lists'>) {
    this.isOwn = hasOwnLists(scope.model, resource);
    this.scope = scope;
    this.resource = resource;
    this.#habits = habits;
  }

  /** Makes things until there are so many. Every second one differs from the rest in what the lists filter by. */
  async fill(count: number): Promise<void> {
    const { things, resource } = this;
    // A read-only run pages through what is there already.
    if (this.scope.t.readOnly && !this.isOwn) return;
    for (let at = things.length; at < count; at++) {
      const { thing } = await this.scope.tryToMake(resource, at % 2 === 1 ? this.#unusual() : undefined);
      if (thing) things.push(thing);
    }
    const { t } = this.scope;
    this.scope = this.scope.about(things[0] ?? t.inapplicable(`No ${resource.name} could be made.`));
    t.trail.cite(things.flatMap(({ exchanges }) => exchanges));
  }

  /** Removes the first thing, so that no row's number is its place in the list. */
  async leaveGap(): Promise<void> {
    const { remove } = this.resource;
    const first = remove && !this.scope.model.withheld(remove) && this.things.shift();
    if (first) await this.scope.about(first).call(remove);
  }

  /** A list in the largest pages that it gives. Only the first is a step of a finding, until `cite` is called. */
  async read(list: List, filter: Values = {}): Promise<Walk> {
    const { t } = this.scope;
    const { id } = list.operation;
    const isPromised = this.resource.declared && Object.keys(filter).length === 0;
    const options = { filter, isPromised, most: isPromised ? 8 : undefined };
    const { value } = await t.trail.aside(() => walkList(this.scope, list, options));
    const walk = value ?? t.inapplicable(`${id} gave no list.`);
    if (this.idsOf(walk.rows).includes('')) t.inapplicable(`The rows of ${id} cannot be told apart.`);
    t.trail.cite(walk.pages.slice(0, 1).map(({ answer }) => answer));
    this.longest = Math.max(this.longest, walk.rows.length);
    return walk;
  }

  cite({ pages }: Walk): void {
    this.scope.t.trail.cite(pages.filter(({ rows }) => rows.length > 0).map(({ answer }) => answer));
  }

  idsOf(rows: unknown[]): string[] {
    return rows.map((row) => identityOf(this.resource, row) ?? '');
  }

  #unusual(): Values | undefined {
    const { kept, lists } = this.#habits;
    const [create] = this.resource.creates;
    const filtered = lists.flatMap(({ filters = {} }) => Object.values(filters));
    const choices = ((create && kept.get(create)) ?? []).filter(({ schema, name }) => {
      const { enum: listed, type } = shapeOf(schema);
      return filtered.includes(name) && (listed || type === 'boolean');
    });
    const values = choices.map((input) => [
      input.location,
      anotherValue(input, this.things[0]?.record[input.name], ''),
    ]);
    return values.length > 0 ? Object.fromEntries(values) : undefined;
  }
}
