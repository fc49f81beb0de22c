import { isObject, type JsonObject } from '../../../contract/json.ts';
import type { Call } from '../../../engine/exchange.ts';
import { requests, wire } from '../../../engine/shared-rules.ts';
import type { Answer } from '../../../engine/trial.ts';
import { unknownId } from '../../../values/unknown-id.ts';
import { dataOf } from '../readings.ts';
import { tickets } from '../rules.ts';
import type { Velents, VelentsScenario, VelentsTrial } from '../types.ts';
import { readPage } from './page.ts';
import { anyTicket, openTicket, subjectOf, ticketAt, toTicket } from './ticket.ts';

const { invalidRefused, refusalChangesNothing, foreignIdRefused } = requests;

/** Checks that a refused request made no ticket. If it did, no refusal is safe any more, so no more are risked. */
export async function checkNotOpened(t: VelentsTrial, subject: string, status: number, tenant = 0): Promise<void> {
  const ghost = (await readPage(t, tenant)).rows.find((row) => row.subject === subject);
  if (ghost) t.session.budget.forfeit('tickets');
  t.check(refusalChangesNothing, !ghost, {
    message: `createTicket answered ${status}, and yet the ticket is listed.`,
    received: ghost,
    operation: 'createTicket',
    mustRepeat: false,
  });
}

async function tryToOpen(t: VelentsTrial, fields: JsonObject, call: Call): Promise<Answer<Velents, 'createTicket'>> {
  const subject = subjectOf(t);
  const answer = await t.call('createTicket', { ...call, body: { subject, ...fields } });
  if (!answer.ok) await t.attempt(() => checkNotOpened(t, subject, answer.status), [refusalChangesNothing]);
  return answer;
}

/** Comes before the derived requests, which send many refusals in a row and look only afterwards. */
const invalidScenario: VelentsScenario = {
  id: 'tickets/refused',
  rules: [invalidRefused, refusalChangesNothing],
  alone: 'first',
  async run(t) {
    // A refusal that turns out to make a ticket must not take the one that the derived requests need.
    for (const tenant of t.target.disposable ? [] : t.target.tenants.slice(0, 2).keys())
      await t.attempt(() => t.trail.aside(() => anyTicket(t, tenant)), []);
    const cases = [
      ['enum', { priority: 'unheard-of' }, 'a request whose body.priority was not one of its values'],
      ['type', { tags: 'wrong' }, 'a request whose body.tags was of the wrong type'],
    ] as const;
    for (const [cause, fields, what] of cases) {
      await t.probe(cause, async () => {
        const answer = await tryToOpen(t, fields, { invalid: true, about: cause });
        t.refused(invalidRefused, answer, what, [422], answer.ok ? cause : undefined);
      });
    }
  },
};

/** A server may ignore a category that it cannot use. It must not file the ticket under it. */
const categoryScenario: VelentsScenario = {
  id: 'tickets/categories',
  rules: [tickets.categoryExists, foreignIdRefused, requests.unknownIdRefused, refusalChangesNothing],
  alone: 'last',
  async run(t) {
    async function isFiledUnder(id: unknown, answer: Answer<Velents, 'createTicket'>): Promise<boolean> {
      if (!answer.ok) return false;
      const { category } = dataOf(t, await t.ok('getTicket', ticketAt(toTicket(t, answer))));
      return isObject(category) && category.id === id;
    }
    const problem = { operation: 'createTicket', cause: 'category' };

    await t.probe('foreign', async () => {
      const id = t.fixture('categoryId', 1);
      // Each tenant may count its categories from one.
      if (id === t.tenant().categoryId) return;
      const answer = await tryToOpen(t, { category_id: id }, { about: 'foreign-category' });
      const message = "The ticket was filed under another tenant's category.";
      t.check(foreignIdRefused, !(await isFiledUnder(id, answer)), { ...problem, message });
    }, [foreignIdRefused]);
    await t.probe('unknown', async () => {
      const id = unknownId(0);
      const answer = await tryToOpen(t, { category_id: id }, { about: 'unknown-category' });
      const message = 'The ticket was filed under a category that does not exist.';
      if (t.check(requests.unknownIdRefused, !(await isFiledUnder(id, answer)), { ...problem, message }))
        t.refused(tickets.categoryExists, answer, 'a category that does not exist');
    });
  },
};

/** Whether an identifier may be used twice is open, but it is no reason to fail. Tickets cannot be removed. */
const repeatedScenario: VelentsScenario = {
  id: 'tickets/repeated',
  rules: [wire.noServerError],
  async run(t) {
    if (!t.target.disposable) return;
    const { given } = await openTicket(t, undefined, 0, { identifier: t.mark() });
    await t.call('createTicket', { body: given, about: 'repeated-identifier', anyRefusal: true });
  },
};

export const refusalScenarios = [invalidScenario, repeatedScenario, categoryScenario];
