import type { JsonObject, RuleRequest } from '../../../packs/authoring.ts';
import { rule, schemas } from '../context.ts';
import { ownKindOnly } from '../credentials.ts';
import { awaitEnd, type Order, requestFor, start, unheard } from './order.ts';
import { noPhone } from './safety.ts';

const credentialsRequired = 'auth/required';

export const outboundRefusalRules = [
  // What the schema allows and the descriptions do not.
  rule({
    id: 'outbound/channel-and-phone-checked',
    promise: 'A channel other than 2 or 3 is refused, and so is a phone that is not E.164.',
    pointer: `${schemas}/DispatchRequest`,
    severity: 'warning',
    async check(t) {
      for (const operation of ['dispatch', 'createBatch'] as const) {
        const undiallable = operation === 'dispatch' ? { phone: noPhone } : { rows: [{ phone: noPhone }] };
        for (const [cause, change, what] of [
          ['channel', { channel_id: 99 }, 'a channel that is neither WhatsApp nor voice'],
          ['phone', undiallable, 'a phone that is not E.164'],
        ] as const) {
          await t.part(`${operation} ${cause}`, async () => {
            const body = { ...(await requestFor(t, { operation })).body, ...change };
            await t.expect.soft(t.send(operation, { body, about: cause }), what, { cause }).toBeRefused();
          });
        }
      }
    },
  }),
  rule({
    id: 'outbound/refusal-starts-nothing',
    promise: 'A refused dispatch or batch starts no conversation.',
    pointer: '#/paths',
    harm: 'data',
    perOperation: true,
    async check(t) {
      const listener = t.listener('webhook');
      const secondRow = (phone: unknown) => ({ rows: [{ phone: t.config.sandboxPhone }, { phone }] });
      const spoilers: [Order['operation'], change: JsonObject, isForged?: boolean][] = [
        ['dispatch', { values: 'wrong' }],
        ['dispatch', {}, true],
        ['createBatch', secondRow(true)],
        ['createBatch', secondRow(noPhone)],
      ];
      const refused = [];
      for (const [operation, change, isForged] of spoilers) {
        const inbox = listener.open();
        const body = { ...(await requestFor(t, { operation }, inbox.url)).body, ...change };
        const token = isForged ? t.run.forge(t.fixture('agentToken')) : undefined;
        // Whether it is refused is for other rules to say.
        const sent = await t.aside(() => t.send(operation, { body, token, invalid: true, unjudged: true }).response());
        if (sent.value.status >= 400 && sent.value.status < 500) refused.push({ ...sent, operation, inbox });
      }
      // By the time that a later, valid dispatch has ended, a conversation of a refused one would have started.
      const control = listener.open();
      await t.aside(() => start(t, { operation: 'dispatch' }, control.url));
      await awaitEnd(t, control, 1);
      if (control.received.length === 0) unheard(t);
      for (const { operation, inbox, value, show } of refused) {
        await t.aside(async () => {
          show();
          const message = `${operation} answered ${value.status}, and yet its webhook was called.`;
          t.verify(inbox.received.length === 0, { message, received: inbox.received[0]?.body, operation });
        });
      }
    },
  }),
  // Without a sandbox number, credentials can be tried only with a body that is invalid too, and either error may win.
  // So a 422 counts as a way in only if the other operation shows that this target looks at credentials first.
  rule({
    id: 'outbound/credentials',
    of: credentialsRequired,
    also: [ownKindOnly],
    async check(t) {
      const cases: [string, typeof ownKindOnly | string, number[], () => RuleRequest][] = [
        ['no credentials', credentialsRequired, [401], () => ({ headers: { authorization: null } })],
        ['an unknown token', credentialsRequired, [401], () => ({ token: t.run.forge(t.fixture('agentToken')) })],
        ['a support token', ownKindOnly, [401, 403], () => ({ token: t.fixture('supportToken') })],
      ];
      for (const [label, rule, statuses, credentials] of cases) {
        if (t.config.sandboxPhone || t.failures(credentialsRequired) > 0) return;
        await t.part(label, async () => {
          const request = { ...credentials(), body: {}, invalid: true, about: 'credentials' };
          const answers = [
            await t.send('dispatch', request).response(),
            await t.send('createBatch', request).response(),
          ];
          if (answers.every(({ status }) => status === 422)) t.need(t.config.sandboxPhone, 'sandboxPhone');
          for (const answer of answers)
            t.expect.soft(answer, `a request with ${label}`, { rule }).toBeRefused(...statuses);
        }, [rule]);
      }
    },
  }),
];
