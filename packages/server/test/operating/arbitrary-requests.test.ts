import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { domusUser, said } from '../domus/deployment.ts';
import { client } from '../support/client.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { anyJson, shapedLike } from './arbitrary-input.ts';
import { deployment } from './deployment.ts';

// For a longer search: TURNWISE_TEST_SEED=7 TURNWISE_TEST_RUNS=500
const seed = Number(process.env.TURNWISE_TEST_SEED ?? 1);
const runs = Number(process.env.TURNWISE_TEST_RUNS ?? 30);

type Deployed = Awaited<ReturnType<typeof deployment>>;

/** Each makes fresh things for one operation, and gives their ids by the names of the fields that take them. */
const arrange: Record<
  string,
  (deployed: Deployed, route: any) => Promise<{ token: string; known: any; headers?: any }>
> = {
  async elva({ as, tenant }) {
    const { token, agentId } = tenant('elva');
    const { conversationId } = (await as('elva')('POST', '/api/v1/conversations', { agentId })).body;
    return { token, known: { agentId, conversationId } };
  },
  async soat({ as, tenant }, { operation }) {
    const { token, projectId, aiProviderId, agentId, actorId, documentId } = tenant('soat');
    const post = async (path: string, body: object) => (await as('soat')('POST', `/api/v1${path}`, body)).body;
    const { id } = await post('/conversations', {});
    const { document_id } = await post(`/conversations/${id}/messages`, { message: 'Hi', role: 'user' });
    const chat = await post('/chats', { ai_provider_id: aiProviderId });
    const own = { project_id: projectId, ai_provider_id: aiProviderId, agent_id: agentId, actor_id: actorId };
    const document = operation === 'removeConversationMessage' ? document_id : documentId;
    return { token, known: { ...own, conversation_id: id, chat_id: chat.id, document_id: document } };
  },
  async velents({ as, tenant }, { security }) {
    const { agentToken, supportToken, spareSupportTokens, categoryId } = tenant('velents');
    const { data } = (await as('velents', spareSupportTokens[0])('POST', '/Company/Support/Tickets', { subject: 'a' }))
      .body;
    const known = { public_id: data.public_id, Conversation: data.conversation_id, category_id: categoryId };
    const token = security.includes('agentBearerAuth') ? agentToken : supportToken;
    return { token, known: { ...known, channel_id: 2, phone: '+12025550143' } };
  },
  async domus({ server, tenant }, { operation, path }) {
    const { token, userId, familyId } = tenant('domus');
    const user = domusUser(server, tenant('domus'));
    const { conversation_id, turn_id } = await (operation === 'interruptChatTurn'
      ? user.send('Hi', { stream_enabled: true })
      : user.add([said('user', 'Hi'), said('assistant', 'Hello')]));
    const ids = { conversation_id, 'conversation-id': conversation_id, turn_id, user_id: userId, family_id: familyId };
    const known = {
      ...ids,
      id: path.includes('/turn/') ? turn_id : conversation_id,
      timezone: 'UTC',
      'X-Timezone': 'UTC',
    };
    return { token, known, headers: { 'x-user-id': userId, 'x-family-id': familyId } };
  },
};

const encode = (value: unknown) =>
  encodeURIComponent((typeof value === 'string' ? value : JSON.stringify(value)).toWellFormed());

function requestsTo(route: any, known: object) {
  const parameters = route.parameters.map(({ name, schema, required }: any) => {
    const value = shapedLike(schema, known, name).map(encode);
    return required ? value : fc.oneof(value, fc.constant(undefined));
  });
  const shaped = shapedLike(route.body?.schema ?? {}, known).map((value) => JSON.stringify(value));
  const body = fc.oneof(
    { arbitrary: shaped, weight: 8 },
    anyJson.map((value) => JSON.stringify(value)),
    fc.uint8Array(),
  );
  return fc
    .tuple(fc.tuple(...parameters), route.method === 'GET' ? fc.constant(undefined) : body)
    .map(([values, body]) => {
      const request = { path: `${route.path}?`, headers: {} as Record<string, unknown>, body };
      route.parameters.forEach(({ name, in: where }: any, at: number) => {
        if (values[at] === undefined) return;
        if (where === 'path') request.path = request.path.replace(`{${name}}`, () => values[at]);
        else if (where === 'query') request.path += `&${name}=${values[at]}`;
        else request.headers[name] = values[at];
      });
      return request;
    });
}

test.each(Object.keys(registry))('no request makes any %s operation fail', { timeout: runs * 6000 }, async (api) => {
  const deployed = await deployment({ apis: [api], db: join(tempFolder(), 'a.db'), timeScale: 60 });
  const neverAccepted: string[] = [];
  for (const route of (await registry[api]!()).routes) {
    const { token, known, headers } = await arrange[api]!(deployed, route);
    const call = client(deployed.server.urls[api]!, token, headers);
    let accepted = false;
    const property = fc.asyncProperty(requestsTo(route, known), async (request) => {
      const { status, text } = await call(route.method, request.path, request.body, request.headers);
      // SOAT promises 501 for a streamed generation.
      expect(status < 500 || status === 501, `${route.operation}: ${status} ${text}`).toBe(true);
      accepted ||= status < 300;
    });
    await fc.assert(property, { seed, numRuns: runs });
    if (!accepted) neverAccepted.push(route.operation);
  }
  await deployed.server.close();
  expect(deployed.logged.filter(({ level }) => level === 'error')).toEqual([]);
  // An operation that refused everything was not tested past its validator.
  expect(neverAccepted).toEqual([]);
});
