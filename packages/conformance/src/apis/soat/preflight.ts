import type { OperationOf } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import { misconfigured, verifyCredential } from '../../engine/preflight.ts';
import { unknownId } from '../../values/unknown-id.ts';
import { newConversation, newMessage } from './things.ts';
import type { Soat, SoatTrial } from './types.ts';

/** A fixture counts as wrong only if each operation that takes it refuses it. One alone may be at fault itself. */
export async function preflight(t: SoatTrial, tenant: number): Promise<void> {
  const given = t.tenant(tenant);
  for (const field of ['token', 'jwt', 'multiProjectJwt'] as const) {
    const token = given[field];
    if (token)
      await verifyCredential(t, tenant, field, [
        ['listConversations', { token, query: { limit: 1 } }],
        ['listChats', { token }],
      ]);
  }
  if (tenant === 1 && given.projectId && given.projectId === t.tenant().projectId) {
    misconfigured(t, 1, 'projectId', "is the first tenant's too. The isolation rules need two separate projects.");
  }

  async function verify(
    field: Extract<keyof typeof given, `${string}Id`>,
    what: string,
    uses: (id: string) => Promise<[OperationOf<Soat>, Call][]>,
  ): Promise<void> {
    const id = given[field];
    if (!id) return;
    await t.attempt(async () => {
      const answers: string[] = [];
      for (const [operation, call] of await uses(id)) {
        const { status } = await t.call(operation, { ...call, tenant, unjudged: true });
        if (![400, 403, 404].includes(status)) return;
        // A wrong id is refused just as one that names nothing is. Any other refusal is about something else.
        const control = JSON.parse(JSON.stringify(call).replaceAll(id, String(unknownId(id))));
        if (status === 400 && (await t.call(operation, { ...control, tenant, unjudged: true })).status !== 400) return;
        answers.push(`${operation} answered ${status}`);
      }
      misconfigured(
        t,
        tenant,
        field,
        `is not ${what}: ${answers.join(', and ')}. Correct it, or remove it to skip the rules that need it.`,
      );
    });
  }

  const inProject =
    (token?: string) =>
    async (id: string): Promise<[OperationOf<Soat>, Call][]> => [
      ['listConversations', { token, query: { project_id: id, limit: 1 } }],
      ['listChats', { token, query: { project_id: id } }],
    ];
  await verify('projectId', "the key's project", inProject());
  if (given.multiProjectJwt)
    await verify('secondProjectId', "one of that user's projects", inProject(given.multiProjectJwt));

  const messages = [{ role: 'user', content: 'Say hello.' }];
  for (const field of ['aiProviderId', 'listenerProviderId'] as const) {
    await verify(field, 'a provider of the project', async (id) => [
      ['createChat', { body: { ai_provider_id: id, name: t.mark() } }],
      ['createChatCompletion', { body: { ai_provider_id: id, messages } }],
    ]);
  }
  await verify('actorId', 'an actor of the project', async (id) => [
    ['createConversation', { body: { name: t.mark(), actor_id: id } }],
    [
      'addConversationMessage',
      { ...(await newConversation(t, tenant)).at, body: { message: 'Hello', role: 'user', actor_id: id } },
    ],
  ]);
  for (const field of ['agentId', 'listenerAgentId'] as const) {
    await verify(field, 'an agent of the project', async (id) => {
      const conversation = await newConversation(t, tenant);
      await newMessage(t, conversation, 'Say hello.');
      return [['generateConversationMessage', { ...conversation.at, body: { agent_id: id } }]];
    });
  }
  await verify('documentId', 'a document of the project', async (id) => {
    const chat = await t.ok('createChat', {
      tenant,
      body: { ai_provider_id: t.fixture('aiProviderId', tenant), name: t.mark() },
    });
    const using = (document: string): Call => ({
      tenant,
      path: { chat_id: chat.body.id },
      body: { messages: [{ role: 'user', document_id: document }] },
    });
    // Documents work at all only if one of the run's own does.
    if ((await t.call('createChatCompletionForChat', { ...using(id), unjudged: true })).ok)
      t.skip('The document is there.');
    await t.ok(
      'createChatCompletionForChat',
      using(await newMessage(t, await newConversation(t, tenant), 'Say hello.')),
    );
    return [['createChatCompletionForChat', using(id)]];
  });
}
