import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import { Scope } from '../resources/scope.ts';
import { checkFilter, checkFilteredPages, checkReferenceFilter, referenceFilters } from './filters.ts';
import { habitsOf } from './habits.ts';
import { listsOf } from './list-reader.ts';
import { checkDefaultLimit, checkPages } from './pages.ts';
import { lawsOf } from './rules.ts';
import { Stock } from './stock.ts';

/** Most faults show with a few things, and are then told in fewer steps. Some need a third page. */
const [few, more] = [3, 5];
const mostFilters = 4;
/** The longest default page for which enough things are made to see where it ends. */
const longestDefault = 50;

/** Holds a resource's lists to the things in them: their pages, totals and filters must all tell the same. */
export function pagingScenarios(model: Model, resource: Resource, isSmallApi: boolean): Scenario[] {
  const laws = lawsOf(resource);
  const lists = listsOf(model, resource);
  const [create] = resource.creates;
  const pageRules = ({ paging, total }: List): Rule[] => [
    ...(paging ? [laws.pages] : []),
    ...(total ? [laws.totals] : []),
  ];
  const hasFilters = lists.some((list) => filtersOf(list).length + referenceFilters(model, list).length > 0);
  const rules = [...new Set(lists.flatMap(pageRules)), ...(hasFilters ? [laws.filters] : [])];
  if (!create || model.withheld(create) || rules.length === 0) return [];
  const isOwn =
    resource.parent !== undefined && lists.every(({ operation }) => model.routes.slotsOf(operation).length > 0);
  const mayFill =
    (resource.declared || isSmallApi) && (isOwn || model.disposable || (resource.declared && resource.remove));

  async function check(stock: Stock, list: List): Promise<void> {
    const { t } = stock.scope;
    const { id } = list.operation;
    const probe = (label: string, things: number, own: Rule[], run: () => Promise<unknown>): Promise<void> =>
      t.probe(`${id} ${label}`, () => stock.fill(things).then(run), own);
    // What is wrong with all pages would only be told again by the later checks.
    const isSound = (): boolean => t.violations.every(({ operation }) => operation !== id);

    if (pageRules(list).length > 0) await probe('pages', few, pageRules(list), () => checkPages(stock, list));
    for (const filter of filtersOf(list))
      await probe(`filter ${filter[0]}`, few, [laws.filters], () => checkFilter(stock, list, filter));
    for (const input of referenceFilters(model, list).slice(0, mostFilters))
      await probe(`filter ${input.name}`, 1, [laws.filters], () => checkReferenceFilter(stock, list, input));
    if (!list.paging) return;
    if (isSound() && stock.longest < more) await probe('more pages', more, [], () => checkPages(stock, list));
    for (const filter of filtersOf(list))
      if (isSound()) await probe(`pages of ${filter[0]}`, more, [], () => checkFilteredPages(stock, list, filter));
    const { defaultLimit = Number.POSITIVE_INFINITY } = list.paging;
    if (isSound() && mayFill && defaultLimit <= longestDefault)
      await probe('default limit', 1, [laws.pages], () => checkDefaultLimit(stock, list, defaultLimit));
  }

  return [
    {
      id: `laws/${resource.name}/paging`,
      rules,
      // Other scenarios would add to a list that they share with this one.
      alone: isOwn ? undefined : 'last',
      async run(t) {
        const scope = new Scope(t, model);
        const habits = await habitsOf(scope, resource);
        if (habits.lists.length === 0) t.inapplicable(`No list shows a new ${resource.name}.`);
        const stock = new Stock(scope, resource, habits);
        for (const list of habits.lists) await check(stock, list);
      },
    },
  ];
}

const filtersOf = ({ filters = {} }: List) => Object.entries(filters).slice(0, mostFilters);
