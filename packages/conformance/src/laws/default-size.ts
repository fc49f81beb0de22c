import { Halt } from '../engine/halt.ts';
import { mangling } from '../engine/mangling.ts';
import type { Scenario } from '../engine/scenario.ts';
import { written } from '../engine/shared-rules.ts';
import { dealLines, line, withMark } from '../engine/values.ts';
import type { List, Model, Resource } from '../resources/resource.ts';
import { Scope, type Thing } from '../resources/scope.ts';
import { labelOf } from '../resources/template.ts';
import { shrinkable } from '../values/shrinkable.ts';
import { listsOf, type Page, readPage, rowsShowing, walkList } from './list-reader.ts';
import { defaultSizeLaw } from './rules.ts';

/** A thing whose label is a drawn text with a mark in it. */
interface Labelled {
  thing: Thing;
  field: string;
  drawn: string;
  mark: string;
}

/** How many creates may go unanswered. Among so many requests, a gateway that loses a few is sure to lose one. */
const mostLost = 8;

/**
 * Fills a list beyond its default page, where a pack has a rule for that alone. So many creates must not be wasted:
 * each carries another awkward text, which the page reads back, and their things then serve other scenarios.
 */
export function defaultSizeScenarios(model: Model, resource: Resource): Scenario[] {
  const rule = resource.laws?.[defaultSizeLaw];
  const [list] = listsOf(model, resource);
  const size = list?.paging?.defaultLimit;
  if (!rule || !list || !size || resource.creates.length === 0) return [];
  const { id } = list.operation;
  const { smaller } = shrinkable(line());
  return [
    {
      id: `laws/${resource.name}/default-size`,
      rules: [rule],
      alone: 'first',
      shrink: (drawn) => (typeof drawn === 'string' ? smaller(drawn) : []),
      async run(t, drawn) {
        t.need(t.target.disposable, 'disposable');
        const scope = Object.assign(new Scope(t, model), { reuses: true });
        if (resource.parent) await scope.thing(resource.parent);
        if (typeof drawn === 'string') return repeatText(scope, resource, list, drawn);

        const read = (): Promise<Page | undefined> => readPage(scope, list, {}, {}, true);
        // Others may remove a row of a list that they share.
        const spare = resource.parent ? 0 : 1 - ((await t.trail.aside(read)).value?.rows.length ?? 0);
        const { things, labelled } = await fill(scope, resource, size + 1 + spare);
        const page = (await read()) ?? t.inapplicable(`${id} gave no list.`);
        await checkTexts(scope, labelled, page.rows);
        t.trail.cite(things.flatMap(({ exchanges }) => exchanges));
        t.check(rule, page.rows.length === size, {
          message: `With no limit, ${id} gave ${page.rows.length} rows of more than ${size}.`,
          operation: id,
          expected: { rows: size },
          received: { rows: page.rows.length },
        });
        scope.spare(things);
      },
    },
  ];
}

async function makeLabelled(scope: Scope, resource: Resource, drawn: string): Promise<Labelled | undefined> {
  const [create] = resource.creates;
  const field = create && labelOf(scope.model, create)?.name;
  if (!field) return undefined;
  const mark = scope.t.mark();
  return { field, drawn, mark, thing: await scope.make(resource, { fields: { [field]: withMark(mark, drawn) } }) };
}

/** The first thing is plain, and so are all after one whose text has stopped its create. */
async function fill(scope: Scope, resource: Resource, count: number) {
  const { t } = scope;
  const deal = dealLines();
  const [things, labelled]: [Thing[], Labelled[]] = [[], []];
  for (let lost = 0, isFragile = false; things.length < count; ) {
    const drawn = things.length === 0 || isFragile ? undefined : t.draw(deal());
    // A failure is then repeated and shrunk with one thing.
    t.input = drawn;
    try {
      await t.trail.aside(async () => {
        if (isFragile) t.trail.cite(things.flatMap(({ exchanges }) => exchanges));
        const one = drawn === undefined ? undefined : await makeLabelled(scope, resource, drawn);
        things.push(one?.thing ?? (await scope.make(resource)));
        if (one) labelled.push(one);
      });
    } catch (error) {
      if (!(error instanceof Halt) || error.endsScenario || error.isDeliberate) throw error;
      // If a plain create fails too, it is the number of things that matters, and not the text.
      if (isFragile && error.kind === 'blocked')
        t.violations.splice(0, t.violations.length, ...t.violations.filter(({ recipe }) => recipe.input === undefined));
      if (error.kind === 'inconclusive' ? ++lost > mostLost : drawn === undefined) throw error;
      isFragile ||= error.kind !== 'inconclusive';
    } finally {
      t.input = undefined;
    }
  }
  return { things, labelled };
}

/** A row that is missing or simply wrong is another rule's business. */
async function checkTexts({ t }: Scope, labelled: Labelled[], rows: unknown[]): Promise<void> {
  for (const { thing, field, drawn, mark } of labelled) {
    const { name, creates } = thing.resource;
    const expected = withMark(mark, drawn);
    const received = Object.values(rowsShowing(thing, rows)?.[0] ?? {}).find(
      (value) => typeof value === 'string' && value.includes(mark),
    );
    const kind = mangling(expected, received);
    if (!kind) continue;
    const subject = `${name} ${field === name ? 'text' : field}`;
    const problem = { expected, received, operation: creates[0]?.id, cause: subject.replaceAll(' ', '-') };
    t.input = drawn;
    await t.trail.aside(async () => {
      t.trail.cite(thing.exchanges);
      t.check(written[kind], false, { ...problem, message: `The ${subject} came back altered.` });
    });
    t.input = undefined;
    return;
  }
}

async function repeatText(scope: Scope, resource: Resource, list: List, drawn: string): Promise<void> {
  const one = await makeLabelled(scope, resource, drawn);
  const walk = await walkList(scope, list, { withEnd: true });
  await checkTexts(scope, one ? [one] : [], walk?.rows ?? []);
}
