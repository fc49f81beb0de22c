import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import { Scope } from '../resources/scope.ts';
import { checkFilter, checkFilteredPages, checkReferenceFilter, referenceFilters } from './filters.ts';
import { habitsOf } from './habits.ts';
import { listsOf } from './list-reader.ts';
import { checkDefaultLimit, checkPages, checkWindows } from './pages.ts';
import { defaultSizeLaw, lawsOf } from './rules.ts';
import { hasOwnLists, Stock } from './stock.ts';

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
  const isAimedAt = (law: Rule): boolean => !resource.laws || Object.values(resource.laws).includes(law);
  const hasFilters =
    isAimedAt(laws.filters) && lists.some((list) => filtersOf(list).length + referenceFilters(model, list).length > 0);
  const rules = [...new Set(lists.flatMap(pageRules)), ...(hasFilters ? [laws.filters] : [])];
  if (!create || model.withheld(create) || rules.length === 0) return [];
  const listed = resource.laws && isAimedAt(laws.listed) && rules.some(isAimedAt) ? [laws.listed] : [];
  const isOwn = hasOwnLists(model, resource);
  const mayFill =
    !resource.laws?.[defaultSizeLaw] &&
    (resource.declared || isSmallApi) &&
    (isOwn || model.disposable || (resource.declared && resource.remove));

  async function check(stock: Stock, list: List): Promise<void> {
    const { t } = stock.scope;
    const { id } = list.operation;
    const probe = (label: string, things: number, own: Rule[], run: () => Promise<unknown>): Promise<void> =>
      t.probe(`${id} ${label}`, () => stock.fill(things).then(run), own);
    // What is wrong with all pages would only be told again by the later checks.
    const isSound = (): boolean => t.violations.every(({ operation }) => operation !== id);
    const filters = hasFilters ? filtersOf(list) : [];

    if (pageRules(list).length > 0)
      await probe('pages', few, [...pageRules(list), ...listed], () => checkPages(stock, list));
    for (const filter of filters)
      await probe(`filter ${filter[0]}`, few, [laws.filters], () => checkFilter(stock, list, filter));
    for (const input of hasFilters ? referenceFilters(model, list).slice(0, mostFilters) : [])
      await probe(`filter ${input.name}`, 1, [laws.filters], () => checkReferenceFilter(stock, list, input));
    if (!list.paging) return;
    const pagesAgree = t.violations.every(({ rule, operation }) => operation !== id || rule !== laws.pages);
    if (pagesAgree && isOwn && resource.declared && list.paging.by === 'offset')
      await probe('windows', few + 1, pageRules(list), () => checkWindows(stock, list));
    // A pack that picks its laws needs the requests for its own rules.
    if (isSound() && stock.longest < more && !resource.laws)
      await probe('more pages', more, [], () => checkPages(stock, list));
    for (const filter of filters)
      if (isSound()) await probe(`pages of ${filter[0]}`, more, [], () => checkFilteredPages(stock, list, filter));
    const { defaultLimit = Number.POSITIVE_INFINITY } = list.paging;
    if (isSound() && mayFill && defaultLimit <= longestDefault)
      await probe('default limit', 1, [laws.pages], () => checkDefaultLimit(stock, list, defaultLimit));
  }

  return [
    {
      id: `laws/${resource.name}/paging`,
      rules: [...rules, ...listed],
      // Other scenarios would add to a list that they share with this one, and that of the default size makes it long.
      alone: isOwn ? undefined : resource.laws?.[defaultSizeLaw] ? 'first' : 'last',
      async run(t) {
        const scope = new Scope(t, model);
        // A pack vouches for its lists, so only filters need to know which fields are kept.
        const habits = resource.declared && !hasFilters ? { lists, kept: new Map() } : await habitsOf(scope, resource);
        if (habits.lists.length === 0) t.inapplicable(`No list shows a new ${resource.name}.`);
        const stock = new Stock(scope, resource, habits);
        for (const list of habits.lists) await check(stock, list);
      },
    },
  ];
}

const filtersOf = ({ filters = {} }: List) => Object.entries(filters).slice(0, mostFilters);
