import type { Fault, Loose, Request } from '../fault.ts';
import { before, on } from '../layers.ts';
import {
  add,
  asTenant,
  cards,
  choose,
  context,
  history,
  list,
  messages,
  result,
  suggestions,
  title,
} from './domus-wire.ts';

const isFrom = ({ headers }: Request, { token }: Loose): boolean => headers.authorization === `Bearer ${token}`;

/** An operation that finds things by their id, whoever owns them. */
const unscoped =
  (operation: string): Fault['layers'] =>
  ({ target: { tenants } }) => ({
    api: on(operation, async (request, next) => {
      const reply = await next();
      const at = tenants.findIndex(
        (tenant: Loose) => isFrom(request, tenant) && request.headers['x-family-id'] === tenant.familyId,
      );
      const missed = reply.status === 404 || reply.body?.data?.conversation_exists === false;
      return missed && at >= 0 ? next(asTenant(request, tenants[1 - at])) : reply;
    }),
  });

export const guardFaults: Fault[] = [
  {
    id: 'foreign-history',
    does: "Another tenant's history can be read.",
    rules: ['isolation/foreign-id-refused'],
    operations: [history],
    layers: unscoped(history),
  },
  {
    id: 'foreign-messages',
    does: "Another tenant's model messages can be read.",
    rules: ['isolation/foreign-id-refused'],
    operations: [messages],
    layers: unscoped(messages),
  },
  {
    id: 'foreign-add',
    does: "Another tenant's conversation can be added to.",
    rules: ['isolation/foreign-id-refused'],
    operations: [add],
    layers: unscoped(add),
  },
  {
    id: 'is-new-takes-over',
    does: "With is_new, add-messages writes into another tenant's conversation of that id.",
    rules: ['isolation/foreign-id-refused'],
    operations: [add],
    layers: ({ target: { tenants } }) => ({
      api: on(add, async (request, next) => {
        const reply = await next();
        const collided = request.body?.is_new === true && isFrom(request, tenants[1]) && reply.status !== 400;
        const again = { ...request, body: { ...request.body, is_new: false } };
        const taken = collided && (await next(asTenant(again, tenants[0])));
        return taken && taken.status === 200 ? taken : reply;
      }),
    }),
  },
  {
    id: 'list-of-whole-family',
    does: "A member's list has the other members' conversations.",
    rules: ['list/scoped', 'isolation/other-member'],
    operations: [list],
    layers: ({
      target: {
        tenants: [first],
      },
    }) => ({
      api: on(list, (request, next) => {
        const isRelative = request.headers['x-user-id'] === first.relativeUserId;
        return next(isRelative && isFrom(request, { token: first.relativeToken }) ? asTenant(request, first) : request);
      }),
    }),
  },
  {
    id: 'user-header-trusted',
    does: 'Any valid token acts as the user in X-User-ID.',
    rules: ['auth/never-another-user'],
    layers: ({ target: { tenants } }) => ({
      api(request, next) {
        const named = tenants.find(({ userId }: Loose) => userId === request.headers['x-user-id']);
        if (named && tenants.some((tenant: Loose) => isFrom(request, tenant)))
          request.headers.authorization = `Bearer ${named.token}`;
        return next(request);
      },
    }),
  },
  {
    id: 'family-optional-in-voice',
    does: "The voice routes fall back on the user's first family.",
    rules: ['auth/family-required'],
    operations: [choose, messages],
    layers: ({ target: { tenants } }) => ({
      api: before([choose, messages], ({ headers }) => (headers['x-family-id'] ??= tenants[0].familyId)),
    }),
  },
  {
    id: 'cards-need-no-token',
    does: 'Tool cards are built for anyone.',
    rules: ['auth/required'],
    operations: [cards],
    layers: ({ target: { tenants } }) => ({ api: on(cards, (request, next) => next(asTenant(request, tenants[0]))) }),
  },
  {
    id: 'expiry-unchecked',
    does: 'An expired token is accepted.',
    rules: ['auth/expired-token-refused'],
    layers: ({
      target: {
        tenants: [first],
      },
    }) => ({
      api: (request, next) => next(isFrom(request, { token: first.expiredToken }) ? asTenant(request, first) : request),
    }),
  },
  {
    id: 'context-of-any-family',
    does: 'Agent context describes any family that the body names.',
    rules: ['isolation/foreign-id-refused'],
    operations: [context],
    layers: ({ target: { tenants } }) => ({
      api: on(context, async (request, next) => {
        const reply = await next();
        const named = tenants.find(({ familyId }: Loose) => familyId === request.body?.family_id);
        const isOthers = named && !isFrom(request, named) && tenants.some((tenant: Loose) => isFrom(request, tenant));
        return isOthers
          ? next(asTenant({ ...request, body: { ...request.body, user_id: named.userId } }, named))
          : reply;
      }),
    }),
  },
  {
    id: 'recent-of-anyone',
    does: 'Get-or-create gives the last conversation that it gave, to whoever asks.',
    rules: ['voice/recent-or-new', 'isolation/foreign-id-refused'],
    operations: [choose],
    layers() {
      let last: string | undefined;
      return {
        api: result(choose, (data) => {
          if (!data.is_new) last = data.conversation_id;
          else if (last) Object.assign(data, { conversation_id: last, is_new: false });
        }),
      };
    },
  },
  {
    id: 'not-found-is-500',
    does: 'A turn that is not found is an internal error.',
    rules: ['contract/no-server-error'],
    operations: [suggestions],
    layers: () => ({
      api: on(suggestions, async (_, next) => {
        const reply = await next();
        return reply.status === 404 ? { ...reply, status: 500 } : reply;
      }),
    }),
  },
  {
    id: 'error-with-code-zero',
    does: "The title's errors have code 0.",
    rules: ['envelope/error-code'],
    operations: [title],
    layers: () => ({
      api: on(title, async (_, next) => {
        const reply = await next();
        return reply.status === 404 ? { ...reply, body: { ...reply.body, code: 0 } } : reply;
      }),
    }),
  },
  {
    id: 'validator-outside-envelope',
    does: "The validator's errors are not in the envelope.",
    rules: ['envelope/error-code', 'contract/schema'],
    layers: () => ({
      async api(_, next) {
        const reply = await next();
        return reply.status === 400 ? { ...reply, body: { error: reply.body?.message } } : reply;
      },
    }),
  },
  {
    id: 'error-with-data',
    does: 'An error has an empty object for data.',
    rules: ['envelope/error-without-data'],
    layers: () => ({
      async api(_, next) {
        const reply = await next();
        return reply.status === 404 ? { ...reply, body: { ...reply.body, data: {} } } : reply;
      },
    }),
  },
];
