import type { Fault, Layer, Loose, Reply, Request } from '../fault.ts';
import { before, on } from '../layers.ts';
import { create, end, idOf, manual, patch, read, send } from './elva-state.ts';
import { asAnyone } from './soat-guards.ts';

/** Answers something else in place of a refusal. */
export const insteadOf = (
  operations: string | string[],
  status: number,
  answer: (request: Request, reply: Reply) => Reply | undefined,
): Layer =>
  on(operations, async (request, next) => {
    const reply = await next();
    return (reply.status === status && answer(request, reply)) || reply;
  });

const toolsOf = ({ body }: Request): Loose[] => (Array.isArray(body?.customTools) ? body.customTools : []);

export const guardFaults: Fault[] = [
  {
    id: 'foreign-agent-usable',
    does: "A conversation can be started with another company's agent.",
    rules: ['isolation/foreign-id-refused'],
    operations: [create],
    layers: ({ target }) => ({ api: asAnyone(target, create, [404]) }),
  },
  {
    id: 'foreign-full-view-readable',
    does: "include=all reads any company's conversation.",
    rules: ['isolation/foreign-id-refused'],
    operations: [read],
    layers({ target }) {
      const open = asAnyone(target, read, [403]);
      return { api: (request, next) => (request.query.include ? open(request, next) : next()) };
    },
  },
  {
    id: 'foreign-end-applied',
    does: "Ending another company's conversation is refused after it was done.",
    rules: ['isolation/foreign-id-refused', 'requests/refusal-changes-nothing'],
    operations: [end],
    layers({ target }) {
      const open = asAnyone(target, end, [403]);
      return {
        api: on(end, async (request, next) => {
          const reply = await next();
          if (reply.status === 403) await open(request, next);
          return reply;
        }),
      };
    },
  },
  {
    id: 'revoked-key-accepted',
    does: 'Revocation is not looked up.',
    rules: ['auth/revoked-key-refused'],
    layers: ({ target: { tenants } }) => ({
      api(request, next) {
        const { headers } = request;
        if (headers.authorization === `Bearer ${tenants[0].revokedToken}`)
          headers.authorization = `Bearer ${tenants[0].token}`;
        return next(request);
      },
    }),
  },
  {
    id: 'patch-after-end',
    does: 'PATCH does not ask whether the conversation has ended.',
    rules: ['end/refuses-writes'],
    operations: [patch],
    layers: () => ({
      api: insteadOf(patch, 409, (request) => ({
        status: 200,
        body: { conversationId: idOf(request), metadata: request.body.metadata, updatedAt: new Date().toISOString() },
      })),
    }),
  },
  {
    id: 'stream-refusal-as-200',
    does: 'A stream starts before the credits are checked, and carries the refusal.',
    rules: ['turns/need-credits'],
    operations: [send],
    layers: () => ({
      api: insteadOf(send, 402, ({ body }, reply) =>
        body.stream ? { status: 200, events: [JSON.stringify({ type: 'error', error: reply.body.error })] } : undefined,
      ),
    }),
  },
  {
    id: 'manual-needs-credits',
    does: 'The credit check guards manual messages too.',
    rules: ['manual/needs-no-credits'],
    operations: [manual],
    layers: ({ target }) => ({
      api: on(manual, async ({ headers }, next) =>
        headers.authorization === `Bearer ${target.tenants[0].noCreditsToken}`
          ? { status: 402, body: { error: 'Out of credits.' } }
          : next(),
      ),
    }),
  },
  {
    id: 'details-missing',
    does: 'A 400 has no details.',
    rules: ['errors/validation-details'],
    layers: () => ({
      api: insteadOf([create, send, manual, patch], 400, (_, { body }) => ({
        status: 400,
        body: { error: body.error },
      })),
    }),
  },
  {
    id: 'odd-id-500',
    does: 'An id that is no UUID reaches a uuid column.',
    rules: ['contract/no-server-error'],
    operations: [read],
    layers: () => ({
      api: insteadOf(read, 404, (request) =>
        /^[\da-f-]{36}$/.test(idOf(request)) ? undefined : { status: 500, body: { error: 'Internal error' } },
      ),
    }),
  },
  {
    id: 'eleventh-tool-dropped',
    does: 'Tools past the tenth are dropped, and not refused.',
    rules: ['requests/invalid-refused'],
    operations: [send],
    layers: () => ({ api: before(send, (request) => toolsOf(request).splice(10)) }),
  },
  {
    id: 'http-tool-accepted',
    does: 'Only the first tool is held to HTTPS.',
    rules: ['tools/https-only'],
    operations: [send],
    layers: () => ({
      api: before(send, (request) => {
        for (const tool of toolsOf(request).slice(1)) tool.url = tool.url.replace(/^http:/, 'https:');
      }),
    }),
  },
  {
    id: 'secret-in-validation-error',
    does: 'A 400 quotes the tools that it refuses.',
    rules: ['tools/secrets-hidden'],
    operations: [send],
    layers: () => ({
      api: insteadOf(send, 400, (request, { body }) => ({ status: 400, body: { ...body, input: toolsOf(request) } })),
    }),
  },
];
