import { isObject, type JsonObject, type RuleRequest, type RuleResponse, values } from '../../../packs/authoring.ts';
import { type Context, dataOf, rule } from '../context.ts';
import { readPage } from './list.ts';
import { anyTicket, at, openTicket, subjectOf, toTicket } from './ticket.ts';

export const changesNothing = 'requests/refusal-changes-nothing';
const [foreignRefused, unknownRefused] = ['isolation/foreign-id-refused', 'ids/unknown-refused'];
const operation = 'createTicket';

/** Checks that a refused request made no ticket. If it did, no refusal is safe any more, so no more are risked. */
export async function checkNotOpened(t: Context, subject: string, status: number): Promise<void> {
  const ghost = (await readPage(t)).rows.find((row) => row.subject === subject);
  if (ghost) t.run.forfeit('tickets');
  const message = `createTicket answered ${status}, and yet the ticket is listed.`;
  t.verify(!ghost, { rule: changesNothing, message, received: ghost, operation, mustRepeat: false });
}

async function tryToOpen(t: Context, fields: JsonObject, request: RuleRequest): Promise<RuleResponse> {
  const subject = subjectOf(t);
  const answer = await t.send(operation, { ...request, body: { subject, ...fields } }).response();
  if (!answer.ok) await t.attempt(() => checkNotOpened(t, subject, answer.status), [changesNothing]);
  return answer;
}

/** A server may ignore a category that it cannot use. It must not file the ticket under it. Gives the answer if so. */
async function tryCategory(t: Context, id: unknown, about: string, rule: string, which: string) {
  const answer = await tryToOpen(t, { category_id: id }, { about });
  const category = answer.ok && dataOf(t, await t.api.getTicket(at(toTicket(t, answer)))).category;
  const details = { rule, message: `The ticket was filed under ${which}.`, operation, cause: 'category' };
  return t.verify(!(isObject(category) && category.id === id), details) && answer;
}

export const refusalRules = [
  // It comes before the derived requests, which send many refusals in a row and look only afterwards.
  rule({
    id: 'tickets/refused',
    of: 'requests/invalid-refused',
    also: [changesNothing],
    alone: 'first',
    async check(t) {
      // A refusal that turns out to make a ticket must not take the one that the derived requests need.
      for (const tenant of t.config.disposable ? [] : t.config.tenants.slice(0, 2).keys())
        await t.attempt(() => t.aside(() => anyTicket(t, tenant)), []);
      for (const [about, fields, what] of [
        ['enum', { priority: 'unheard-of' }, 'a request whose body.priority was not one of its values'],
        ['type', { tags: 'wrong' }, 'a request whose body.tags was of the wrong type'],
      ] as const) {
        await t.part(about, async () => {
          const answer = await tryToOpen(t, fields, { invalid: true, about });
          t.expect.soft(answer, what, { cause: answer.ok ? about : undefined }).toBeRefused(422);
        });
      }
    },
  }),
  // Whether an identifier may be used twice is open, but it is no reason to fail. Tickets cannot be removed.
  rule({
    id: 'tickets/repeated',
    of: 'contract/no-server-error',
    async check(t) {
      if (!t.config.disposable) return;
      const { given } = await openTicket(t, undefined, 0, { identifier: t.unique() });
      await t.api.createTicket({ body: given, about: 'repeated-identifier', anyRefusal: true }).response();
    },
  }),
  rule({
    id: 'tickets/category-exists',
    promise: 'A category that does not exist is refused.',
    operation,
    severity: 'warning',
    also: [foreignRefused, unknownRefused, changesNothing],
    alone: 'last',
    async check(t) {
      await t.part('foreign', async () => {
        const id = t.fixture('categoryId', 1);
        // Each tenant may count its categories from one.
        if (id === t.tenant().categoryId) return;
        await tryCategory(t, id, 'foreign-category', foreignRefused, "another tenant's category");
      }, [foreignRefused]);
      await t.part('unknown', async () => {
        const what = 'a category that does not exist';
        const answer = await tryCategory(t, values.unknownId(0), 'unknown-category', unknownRefused, what);
        if (answer) t.expect.soft(answer, what).toBeRefused();
      });
    },
  }),
];
