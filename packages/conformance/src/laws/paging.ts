import { valueAt } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid } from '../contract/validate.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Values } from '../resources/inputs.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import { Scope, type Thing } from '../resources/scope.ts';
import { habitsOf } from './habits.ts';
import { identityOf, inputNamed, listsOf, readPage, rowsShowing, type Walk, walkList } from './list-reader.ts';
import { lawsOf } from './rules.ts';

const things = 5;
const pageSize = 2;
/** The longest default page for which enough things are made to see where it ends. */
const longestDefault = 50;

/** Holds a resource's lists to the things in them: their pages, totals and filters must all tell the same. */
export function pagingScenarios(model: Model, resource: Resource, isSmallApi: boolean): Scenario[] {
  const laws = lawsOf(resource);
  const lists = listsOf(model, resource);
  const [create] = resource.creates;
  const rulesOf = (list: List) => [
    ...(list.paging ? [laws.pages] : []),
    ...(list.total ? [laws.totals] : []),
    ...(Object.keys(list.filters ?? {}).length > 0 ? [laws.filters] : []),
  ];
  const rules = [...new Set(lists.flatMap(rulesOf))];
  if (!create || model.withheld(create) || rules.length === 0) return [];
  const isOwn =
    resource.parent !== undefined && lists.every(({ operation }) => model.routes.slotsOf(operation).length > 0);
  return [
    {
      id: `laws/${resource.name}/paging`,
      rules,
      // Other scenarios would add to a list that they share with this one.
      alone: isOwn ? undefined : 'last',
      async run(t) {
        const scope = new Scope(t, model);
        const habits = await habitsOf(scope, resource);
        const choices = (habits.kept.get(create) ?? []).filter(
          ({ schema, name }) =>
            shapeOf(schema).enum && lists.some(({ filters = {} }) => Object.values(filters).includes(name)),
        );
        const made: Thing[] = [];
        for (let at = 0; at < things; at++) {
          // Two of the things differ from the rest in what the lists filter by.
          const values = choices.map(({ location, schema }) => [location, shapeOf(schema).enum?.at(at === 1 ? 0 : -1)]);
          const { thing } = await scope.tryToMake(
            resource,
            at % 2 === 1 && values.length > 0 ? Object.fromEntries(values) : undefined,
          );
          if (thing) made.push(thing);
        }
        for (const list of habits.lists) {
          const reader = new ListJudge(scope.about(made[0] as Thing), resource, list, made);
          const { id } = list.operation;
          if (list.paging || list.total)
            await t.probe(
              `${id} pages`,
              () => reader.pages(),
              rulesOf(list).filter((rule) => rule !== laws.filters),
            );
          for (const [parameter, field] of Object.entries(list.filters ?? {}).slice(0, 4))
            await t.probe(`${id} filter ${parameter}`, () => reader.filter(parameter, field), [laws.filters]);
          const { defaultLimit = Number.POSITIVE_INFINITY } = list.paging ?? {};
          const canFill =
            (resource.declared || isSmallApi) &&
            defaultLimit <= longestDefault &&
            (isOwn || model.disposable || (resource.declared && resource.remove));
          if (canFill) await t.probe(`${id} default limit`, () => reader.defaultLimit(defaultLimit), [laws.pages]);
        }
      },
    },
  ];
}

class ListJudge {
  readonly #scope: Scope;
  readonly #resource: Resource;
  readonly #list: List;
  readonly #made: Thing[];

  constructor(scope: Scope, resource: Resource, list: List, made: Thing[]) {
    this.#scope = scope;
    this.#resource = resource;
    this.#list = list;
    this.#made = made;
  }

  async pages(filter: Values = {}, rule = lawsOf(this.#resource).pages): Promise<void> {
    const { t } = this.#scope;
    const { operation, paging, order } = this.#list;
    const say = (message: string, expected?: unknown, received?: unknown) => ({
      message: `${operation.id} ${message}`,
      operation: operation.id,
      expected,
      received,
    });
    const whole = await this.#whole(filter);
    const all = this.#ids(whole.rows);
    if (!this.#totals(whole, whole, rule)) return;
    if (order && whole.whole) {
      const ours = this.#ids(this.#made.map(({ record }) => record)).filter((id) => all.includes(id));
      const [expected, received] = [
        order === 'oldest-first' ? ours : ours.toReversed(),
        all.filter((id) => ours.includes(id)),
      ];
      if (!t.check(rule, expected.join() === received.join(), say(`is not ${order}.`, expected, received))) return;
    }
    const limit = inputNamed(this.#list, paging?.limit);
    if (!limit || !isValid(limit.schema, pageSize)) return;

    const list = await this.#withFirstPage(filter, all);
    const walk = await walkList(this.#scope, list, { size: pageSize, most: 5, filter });
    if (!walk) t.inapplicable(`${operation.id} refused a page of ${pageSize}.`);
    const { pages, rows, whole: isAll } = walk as Walk;
    const longest = Math.max(...pages.map((page) => page.rows.length));
    if (!t.check(rule, longest <= pageSize, say(`gave ${longest} rows for a limit of ${pageSize}.`, pageSize, longest)))
      return;
    const ids = this.#ids(rows);
    const paged = pages.map((page) => this.#ids(page.rows));
    if (
      !t.check(
        rule,
        new Set(ids).size === ids.length,
        say('has the same row on two pages.', all.slice(0, ids.length), paged),
      )
    )
      return;
    // Of a list that is too long to walk, the pages that were read must be its start.
    const expected = isAll && whole.whole ? all : all.slice(0, ids.length);
    const lost = expected.filter((id) => !ids.includes(id));
    if (
      !t.check(
        rule,
        lost.length === 0 && (!isAll || whole.whole),
        say(`loses rows when it is read ${pageSize} at a time.`, expected, paged),
      )
    )
      return;
    this.#totals(walk as Walk, whole, rule);
  }

  async filter(parameter: string, field: string): Promise<void> {
    const { t } = this.#scope;
    const rule = lawsOf(this.#resource).filters;
    const { operation } = this.#list;
    const input = inputNamed(this.#list, parameter);
    const fieldOf = (row: unknown): unknown => valueAt(row, field.split('.'));
    const held = this.#made.map(({ record }) => fieldOf(record));
    const listed = shapeOf(input?.schema).enum ?? [];
    // A value that the field can have and none of ours has must match none of ours.
    const absent = listed.filter(
      (value) =>
        !held.includes(value) &&
        (this.#resource.declared || shapeOf(shapeOf(this.#resource.record).properties?.[field]).enum?.includes(value)),
    );
    const values = [...new Set([...held.toReversed(), ...absent])].filter(
      (value) => value !== null && value !== '' && value !== undefined && input && isValid(input.schema, value),
    );
    for (const value of values.slice(0, 2)) {
      const filter = { [input?.location ?? '']: value };
      const walk = await this.#whole(filter);
      const what = `${operation.id} with ${parameter}=${value}`;
      const missing = this.#made.filter(
        (thing) => fieldOf(thing.record) === value && rowsShowing(thing, walk.rows)?.length === 0,
      );
      if (
        !t.check(rule, missing.length === 0 || !walk.whole, {
          message: `${what} leaves out a row that matches.`,
          operation: operation.id,
          expected: missing[0]?.record,
        })
      )
        return;
      // Unless a pack says otherwise, a switch may mean "these too", and a text "like this".
      const isExact = this.#resource.declared || listed.length > 0 || typeof value === 'number';
      const matches = (shown: unknown): boolean =>
        shown === undefined ||
        shown === value ||
        (!isExact && (typeof value === 'boolean' || String(shown).toLowerCase().includes(String(value).toLowerCase())));
      const stray = walk.rows.find((row) => !matches(fieldOf(row)));
      const problem = {
        message: `${what} has a row that does not match.`,
        operation: operation.id,
        expected: { [field]: value },
        received: { [field]: fieldOf(stray) },
      };
      if (!t.check(rule, stray === undefined, problem)) return;
    }
    // A filter that is applied after the page is cut shows only in small pages. A fault of all pages is told already.
    const isSound = !t.violations.some((one) => one.operation === operation.id);
    const [value] = values;
    if (value !== undefined && this.#list.paging && isSound) await this.pages({ [input?.location ?? '']: value }, rule);
  }

  async defaultLimit(size: number): Promise<void> {
    const { t } = this.#scope;
    const { operation } = this.#list;
    const known = (await t.trail.aside(() => this.#whole({}))).value.rows.length;
    for (let count = known; count <= size; count++) await this.#scope.make(this.#resource);
    const page = await readPage(this.#scope, this.#list, {});
    const message = `With no limit, ${operation.id} gave ${page?.rows.length} rows of more than ${size}.`;
    if (page)
      t.check(lawsOf(this.#resource).pages, page.rows.length === size, {
        message,
        operation: operation.id,
        expected: size,
        received: page.rows.length,
        cause: 'default-limit',
      });
  }

  async #whole(filter: Values): Promise<Walk> {
    const list = this.#list;
    const walk = await walkList(this.#scope, list, { filter });
    if (!walk) return this.#scope.t.inapplicable(`${list.operation.id} gave no list.`);
    if (walk.rows.some((row) => identityOf(this.#resource, row) === undefined))
      this.#scope.t.inapplicable(`The rows of ${list.operation.id} cannot be told apart.`);
    return walk;
  }

  async #withFirstPage(filter: Values, all: string[]): Promise<List> {
    const list = this.#list;
    const position = inputNamed(list, list.paging?.position);
    if (list.paging?.by !== 'page' || list.paging.first !== undefined || !position) return list;
    const limit = inputNamed(list, list.paging.limit)?.location ?? '';
    const { value: page } = await this.#scope.t.trail.aside(() =>
      readPage(this.#scope, list, { ...filter, [limit]: pageSize, [position.location]: 1 }),
    );
    const countsFromZero =
      !this.#resource.declared && this.#ids(page?.rows ?? []).join() === all.slice(pageSize, 2 * pageSize).join();
    return { ...list, paging: { ...list.paging, first: countsFromZero ? 0 : 1 } };
  }

  #totals({ pages }: Walk, whole: Walk, rule: ReturnType<typeof lawsOf>['pages']): boolean {
    const laws = lawsOf(this.#resource);
    const { id } = this.#list.operation;
    const { length } = whole.rows;
    const stated = pages.filter(({ total, rows }) => total !== undefined && rows.length > 0);
    const wrong = stated.find(({ total = 0 }) => (whole.whole ? total !== length : total < length));
    const problem = {
      message: `${id} gives a total of ${wrong?.total} for a list of ${length}.`,
      operation: id,
      expected: length,
      received: wrong?.total,
    };
    return (
      stated.length === 0 || this.#scope.t.check(rule === laws.pages ? laws.totals : rule, wrong === undefined, problem)
    );
  }

  #ids(rows: unknown[]): string[] {
    return rows.map((row) => identityOf(this.#resource, row) ?? '');
  }
}
