import { valueAt } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid } from '../contract/validate.ts';
import type { Problem } from '../engine/violation.ts';
import { type Input, inputsOf } from '../resources/inputs.ts';
import { bare } from '../resources/names.ts';
import type { List, Model } from '../resources/resource.ts';
import { isIdLike, ordinaryValues } from '../values/ordinary.ts';
import { inputNamed, readPage, rowsShowing } from './list-reader.ts';
import { checkPages } from './pages.ts';
import { lawsOf } from './rules.ts';
import type { Stock } from './stock.ts';

/** A query parameter, and the field that must equal it in every row. */
type Filter = [parameter: string, field: string];

const fieldOf = (row: unknown, field: string): unknown => valueAt(row, field.split('.'));

/** A filtered list must hold the things that match, and no others. */
export async function checkFilter(stock: Stock, list: List, [parameter, field]: Filter): Promise<void> {
  const { resource, scope, things } = stock;
  const { id } = list.operation;
  const input = inputNamed(list, parameter);
  const values = input ? valuesToTry(stock, input, field).slice(0, 2) : [];
  if (!input || values.length === 0)
    return scope.t.inapplicable(`No new ${resource.name} has a ${field} to filter by.`);
  const holds = (flaw: Problem | undefined): boolean =>
    scope.t.check(lawsOf(resource).filters, !flaw, { message: '', ...flaw, operation: id });
  // Unless a pack says otherwise, a text may mean "like this".
  const isExact = resource.declared || shapeOf(input.schema).enum !== undefined;
  // A switch may mean "these too", but not when it is off as well.
  let excuses = !resource.declared && typeof values[0] === 'boolean' ? 1 : 0;

  for (const value of values) {
    const walk = await stock.read(list, { [input.location]: value });
    const { rows, whole } = walk;
    stock.cite(walk);
    const what = `${id} with ${parameter}=${value}`;
    const missing = things.find((one) => fieldOf(one.record, field) === value && rowsShowing(one, rows)?.length === 0);
    const lack = missing && { message: `${what} leaves out a row that matches.`, expected: missing.record };
    if (!holds(whole ? lack : undefined)) return;
    const stray = rows.map((row) => fieldOf(row, field)).find((shown) => !matches(shown, value, isExact));
    if (stray === undefined || excuses-- > 0) continue;
    const message = `${what} has a row that does not match.`;
    return void holds({ message, expected: { [field]: value }, received: { [field]: stray } });
  }
}

function matches(shown: unknown, value: unknown, isExact: boolean): boolean {
  if (shown === undefined || shown === value) return true;
  return !isExact && typeof value === 'string' && String(shown).toLowerCase().includes(value.toLowerCase());
}

/** The values that the things have, and then those that the field can have and that must match none of them. */
function valuesToTry({ things, resource }: Stock, { schema }: Input, field: string): unknown[] {
  const possible = shapeOf(shapeOf(resource.record).properties?.[field]).enum;
  const others = (shapeOf(schema).enum ?? []).filter((value) => resource.declared || possible?.includes(value));
  return [...new Set([...things.map(({ record }) => fieldOf(record, field)), ...others])].filter(
    (value) => value !== null && value !== '' && value !== undefined && isValid(schema, value),
  );
}

/** A filter that is applied after the page is cut shows only in small pages. */
export async function checkFilteredPages(stock: Stock, list: List, [parameter, field]: Filter): Promise<void> {
  const input = inputNamed(list, parameter);
  const [value] = input ? valuesToTry(stock, input, field) : [];
  if (input && value !== undefined) await checkPages(stock, list, { [input.location]: value });
}

/** The optional parameters that narrow a list to the things of another thing, as `author_id` does. */
export function referenceFilters({ resources }: Model, { operation, filters = {} }: List): Input[] {
  const names = resources.map(({ noun }) => `${bare(noun)}id`);
  return inputsOf(operation).filter(
    ({ in: part, name, required, schema }) =>
      part === 'query' &&
      !required &&
      (names.includes(bare(name)) || (name in filters && isIdLike(name))) &&
      ['string', 'integer'].includes(shapeOf(schema).type ?? ''),
  );
}

/** None of the things belongs to something that does not exist. The server may also refuse the id. */
export async function checkReferenceFilter(stock: Stock, list: List, input: Input): Promise<void> {
  const { scope, resource, things } = stock;
  const { id } = list.operation;
  const [unknown] = ordinaryValues(input.schema, input.name, scope.t.mark());
  const page = await readPage(
    scope,
    list,
    { [input.location]: unknown },
    { about: 'unknown-id', location: input.location },
  );
  const stray = things.find((thing) => rowsShowing(thing, page?.rows ?? [])?.length);
  const message = `${id} lists a new ${resource.name} for a ${input.name} that names nothing.`;
  scope.t.check(lawsOf(resource).filters, !stray, { message, operation: id });
}
