import { type Call, type PreflightContext, values } from '../../packs/authoring.ts';
import { hello, newChat, newConversation, newMessage, sayHello } from './things.ts';

type Calls = Call<'soat'>[];

const lists = (token?: string, query = {}): Calls => [
  ['listConversations', { token, query: { ...query, limit: 1 } }],
  ['listChats', { token, query }],
];

export async function preflight(t: PreflightContext<'soat'>, tenant: number): Promise<void> {
  const given = t.tenant(tenant);
  for (const field of ['token', 'jwt', 'multiProjectJwt'] as const)
    if (given[field]) await t.verifyCredential(field, lists(given[field]));
  if (tenant === 1 && given.projectId && given.projectId === t.tenant().projectId)
    t.misconfigured('projectId', "is the first tenant's too. The isolation rules need two separate projects.");

  const send = ([operation, request]: Call<'soat'>) =>
    t.send(operation, { ...request, tenant, unjudged: true }).response();

  /** A fixture counts as wrong only if each operation that takes it refuses it. One alone may be at fault itself. */
  async function verify(
    field: keyof typeof given & `${string}Id`,
    what: string,
    uses: (id: string) => Calls | Promise<Calls>,
  ) {
    const id = given[field];
    if (!id) return;
    await t.attempt(async () => {
      const answers: string[] = [];
      for (const call of await uses(id)) {
        const { status } = await send(call);
        if (![400, 403, 404].includes(status)) return;
        // A wrong id is refused just as one that names nothing is. Any other refusal is about something else.
        const control = JSON.parse(JSON.stringify(call).replaceAll(id, String(values.unknownId(id))));
        if (status === 400 && (await send(control)).status !== 400) return;
        answers.push(`${call[0]} answered ${status}`);
      }
      const remedy = 'Correct it, or remove it to skip the rules that need it.';
      t.misconfigured(field, `is not ${what}: ${answers.join(', and ')}. ${remedy}`);
    });
  }

  const { multiProjectJwt: jwt } = given;
  await verify('projectId', "the key's project", (id) => lists(undefined, { project_id: id }));
  if (jwt) await verify('secondProjectId', "one of that user's projects", (id) => lists(jwt, { project_id: id }));
  for (const field of ['aiProviderId', 'listenerProviderId'] as const) {
    await verify(field, 'a provider of the project', (id) => [
      ['createChat', { body: { ai_provider_id: id, name: t.unique() } }],
      ['createChatCompletion', { body: { ai_provider_id: id, messages: sayHello } }],
    ]);
  }
  await verify('actorId', 'an actor of the project', async (id) => [
    ['createConversation', { body: { name: t.unique(), actor_id: id } }],
    ['addConversationMessage', { ...(await newConversation(t, tenant)).at, body: { ...hello, actor_id: id } }],
  ]);
  for (const field of ['agentId', 'listenerAgentId'] as const) {
    await verify(field, 'an agent of the project', async (id) => {
      const conversation = await newConversation(t, tenant);
      await newMessage(t, conversation, 'Say hello.');
      return [['generateConversationMessage', { ...conversation.at, body: { agent_id: id } }]];
    });
  }
  await verify('documentId', 'a document of the project', async (id) => {
    const { at } = await newChat(t, tenant);
    const using = (document: string): Call<'soat'> => [
      'createChatCompletionForChat',
      { ...at, body: { messages: [{ role: 'user', document_id: document }] } },
    ];
    if ((await send(using(id))).ok) return t.skip('The document is there.');
    // Documents work at all only if one of the run's own does.
    await t.send(...using(await newMessage(t, await newConversation(t, tenant), 'Say hello.')));
    return [using(id)];
  });
}
