import type { Fault, Layer, Loose } from '../fault.ts';
import { after, before, on } from '../layers.ts';

/** Tries a refused request again with each tenant's key, as a server does that does not ask whose a thing is. */
export function asAnyone(target: Loose, operations: string | string[], statuses: number[]): Layer {
  return on(operations, async (request, next) => {
    const reply = await next();
    for (const { token } of statuses.includes(reply.status) ? target.tenants : []) {
      const other = await next({ ...request, headers: { ...request.headers, authorization: `Bearer ${token}` } });
      if (other.status < 300) return other;
    }
    return reply;
  });
}

export const guardFaults: Fault[] = [
  {
    id: 'foreign-tags-writable',
    does: "Another project's tags can be replaced.",
    rules: ['isolation/foreign-id-refused'],
    operations: ['replaceConversationTags'],
    layers: ({ target }) => ({ api: asAnyone(target, 'replaceConversationTags', [403]) }),
  },
  {
    id: 'foreign-provider-usable',
    does: "A stateless completion runs on another project's provider.",
    rules: ['isolation/foreign-id-refused'],
    operations: ['createChatCompletion'],
    layers: ({ target }) => ({ api: asAnyone(target, 'createChatCompletion', [404]) }),
  },
  {
    id: 'foreign-chats-listed',
    does: 'project_id lists the chats of any project.',
    rules: ['lists/scoped', 'isolation/foreign-id-refused'],
    operations: ['listChats'],
    layers: ({ target }) => ({ api: asAnyone(target, 'listChats', [403]) }),
  },
  {
    id: 'actors-need-no-key',
    does: "A conversation's actors are shown to anyone.",
    rules: ['auth/required'],
    operations: ['listConversationActors'],
    layers: ({ target }) => ({ api: asAnyone(target, 'listConversationActors', [401]) }),
  },
  {
    id: 'expired-jwt-accepted',
    does: 'The expiry of a JWT is not checked.',
    rules: ['auth/expired-jwt-refused'],
    layers: ({
      target: {
        tenants: [{ expiredJwt, jwt }],
      },
    }) => ({
      api: (request, next) =>
        next(
          request.headers.authorization === `Bearer ${expiredJwt}`
            ? { ...request, headers: { ...request.headers, authorization: `Bearer ${jwt}` } }
            : request,
        ),
    }),
  },
  {
    id: 'wrong-parent-removes',
    does: 'A message is removed by its id alone, through any conversation of the project.',
    rules: ['messages/right-parent-only'],
    operations: ['removeConversationMessage'],
    layers() {
      const parents = new Map<string, string | undefined>();
      const remember = after('addConversationMessage', (body, { params }) =>
        parents.set(body.document_id, params.conversation_id),
      );
      return {
        api: (request, next) => {
          const { document_id: id = '', conversation_id: named } = request.params;
          const known = [...parents.values()].includes(named);
          if (known && parents.has(id)) request.params.conversation_id = parents.get(id) ?? '';
          return remember(request, (changed = request) => next(changed));
        },
      };
    },
  },
  {
    id: 'refused-message-stored',
    does: 'A message with an unknown actor is refused after it was stored.',
    rules: ['requests/refusal-changes-nothing'],
    operations: ['addConversationMessage'],
    layers: () => ({
      api: on('addConversationMessage', async (request, next) => {
        const reply = await next();
        if (reply.status === 404 && request.body.actor_id)
          await next({ ...request, body: { ...request.body, actor_id: null } });
        return reply;
      }),
    }),
  },
  {
    id: 'role-not-validated',
    does: 'An unknown role is taken as "user".',
    rules: ['requests/invalid-refused'],
    operations: ['addConversationMessage'],
    layers: () => ({
      api: before('addConversationMessage', ({ body }) => {
        if (typeof body.role === 'string' && !['user', 'assistant', 'system'].includes(body.role)) body.role = 'user';
      }),
    }),
  },
  {
    id: 'negative-limit-500',
    does: 'A negative limit reaches the database, which fails.',
    rules: ['contract/no-server-error'],
    operations: ['listConversations'],
    layers: () => ({
      api: on('listConversations', async ({ query }, next) =>
        Number(query.limit) < 0 ? { status: 500, text: 'Internal Server Error' } : next(),
      ),
    }),
  },
  {
    id: 'missing-is-500',
    does: 'Deleting what is not there fails with 500.',
    rules: ['contract/no-server-error'],
    operations: ['deleteConversation', 'deleteChat', 'removeConversationMessage'],
    layers: () => ({
      async api({ method }, next) {
        const reply = await next();
        return method === 'DELETE' && reply.status === 404 ? { status: 500, body: { error: 'Internal error' } } : reply;
      },
    }),
  },
  {
    id: 'timestamp-without-zone',
    does: "A chat's creation time has no zone.",
    rules: ['contract/schema'],
    operations: ['createChat', 'getChat', 'listChats'],
    layers: () => ({
      api: after(['createChat', 'getChat', 'listChats'], (body) => {
        for (const chat of [body].flat()) chat.created_at = chat.created_at.replace('Z', '');
      }),
    }),
  },
];
