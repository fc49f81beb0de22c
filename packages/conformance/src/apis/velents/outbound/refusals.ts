import { type JsonObject, withValue } from '../../../contract/json.ts';
import { alteredToken } from '../../../derived/credentials.ts';
import type { Call } from '../../../engine/exchange.ts';
import type { Rule } from '../../../engine/rule.ts';
import { requests } from '../../../engine/shared-rules.ts';
import type { OutboundOperation } from '../operations.ts';
import { auth } from '../rules.ts';
import type { VelentsScenario, VelentsTrial } from '../types.ts';
import { awaitEnd } from './events.ts';
import { outbound } from './rules.ts';
import { noPhone } from './safety.ts';
import { type Order, requestFor, start } from './start.ts';

const operations = ['dispatch', 'createBatch'] as const;
const orderOf = (operation: OutboundOperation, count = 1): Order => ({
  operation,
  tenant: 0,
  contacts: Array.from({ length: count }, () => undefined),
});

/** What the schema allows and the descriptions do not. */
const doubtfulScenario: VelentsScenario = {
  id: 'outbound/doubtful',
  rules: [outbound.doubtfulRefused],
  async run(t) {
    for (const operation of operations) {
      const phone = operation === 'dispatch' ? ['phone'] : ['rows', 0, 'phone'];
      const cases = [
        ['channel', ['channel_id'], 99, 'a channel that is neither WhatsApp nor voice'],
        ['phone', phone, noPhone, 'a phone that is not E.164'],
      ] as const;
      for (const [cause, path, value, what] of cases) {
        await t.probe(`${operation} ${cause}`, async () => {
          const body = withValue((await requestFor(t, orderOf(operation))).body, path, value);
          t.refused(outbound.doubtfulRefused, await t.call(operation, { body, about: cause }), what, [], cause);
        });
      }
    }
  },
};

/** By the time that a later, valid dispatch has ended, a conversation of a refused one would have started. */
const silenceScenario: VelentsScenario = {
  id: 'outbound/refused',
  rules: [outbound.refusalStartsNothing],
  async run(t) {
    const listener = t.listener('webhook');
    const spoilers: [OutboundOperation, (body: JsonObject) => Call][] = [
      ['dispatch', (body) => ({ body: { ...body, values: 'wrong' } })],
      ['dispatch', (body) => ({ body, token: alteredToken(t, t.fixture('agentToken')) })],
      ['createBatch', (body) => ({ body: withValue(body, ['rows', 1, 'phone'], true) })],
      ['createBatch', (body) => ({ body: withValue(body, ['rows', 1, 'phone'], noPhone) })],
    ];
    const sent = [];
    for (const [operation, spoil] of spoilers) {
      const inbox = listener.open();
      const call = spoil((await requestFor(t, orderOf(operation, 2), inbox.url)).body);
      // Whether it is refused is for other rules to say.
      const { value, exchanges } = await t.trail.aside(() =>
        t.call(operation, { ...call, invalid: true, unjudged: true }),
      );
      if (value.status >= 400 && value.status < 500) sent.push({ operation, inbox, exchanges, status: value.status });
    }
    const control = listener.open();
    await t.trail.aside(() => start(t, orderOf('dispatch'), control.url));
    await awaitEnd(t, control, 1);
    if (control.received.length === 0)
      t.undecided(
        'No event reached the webhook listener.',
        'Check that the target can reach listeners.webhook, or take that listener out of the config.',
      );
    for (const { operation, inbox, exchanges, status } of sent) {
      await t.trail.aside(async () => {
        t.trail.cite(exchanges);
        const [event] = inbox.received;
        const message = `${operation} answered ${status}, and yet its webhook was called.`;
        t.check(outbound.refusalStartsNothing, !event, { message, received: event?.body, operation });
      });
    }
  },
};

/**
 * Without a sandbox number, credentials can be tried only with a body that is invalid too, and either error may win.
 * So a 422 counts as a way in only if the other operation shows that this target looks at credentials first.
 */
const credentialsScenario: VelentsScenario = {
  id: 'outbound/credentials',
  rules: [requests.credentialsRequired, auth.ownKindOnly],
  async run(t) {
    if (t.target.sandboxPhone) return;
    const { credentialsRequired } = requests;
    const cases: [string, Rule, number[], () => Call][] = [
      ['no credentials', credentialsRequired, [401], () => ({ headers: { authorization: null } })],
      ['an unknown token', credentialsRequired, [401], () => ({ token: alteredToken(t, t.fixture('agentToken')) })],
      ['a support token', auth.ownKindOnly, [401, 403], () => ({ token: t.fixture('supportToken') })],
    ];
    for (const [label, rule, statuses, credentials] of cases) {
      if (t.violations.some((violation) => violation.rule === credentialsRequired)) return;
      await t.probe(label, () => tryBoth(t, label, rule, statuses, credentials()), [rule]);
    }
  },
};

async function tryBoth(
  t: VelentsTrial,
  label: string,
  rule: Rule,
  statuses: number[],
  credentials: Call,
): Promise<void> {
  const call = { ...credentials, body: {}, invalid: true, about: 'credentials' };
  const answers = [await t.call('dispatch', call), await t.call('createBatch', call)];
  if (answers.every(({ status }) => status === 422)) t.need(t.target.sandboxPhone, 'sandboxPhone');
  for (const answer of answers) t.refused(rule, answer, `a request with ${label}`, statuses);
}

export const outboundRefusalScenarios = [doubtfulScenario, silenceScenario, credentialsScenario];
