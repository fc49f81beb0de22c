import { defineRule, type Pack, type RuleRequest } from '../../packs/authoring.ts';
import { readList, scoped } from './lists.ts';
import { type Context, hello, newChat, newConversation, type Operation, projectOf } from './things.ts';

const bearer = { pointer: '#/components/securitySchemes/bearerAuth', perOperation: true };
const refusal = { ...bearer, harm: 'access' } as const;

const forgedRefused = defineRule({
  ...refusal,
  id: 'soat/auth/forged-jwt-refused',
  promise: 'A JWT with a wrong signature, or with none, is refused.',
  perOperation: undefined,
});

export const credentials: Pack<'soat'>['credentials'] = [
  {
    label: "a member's JWT",
    rule: defineRule({
      ...bearer,
      id: 'soat/auth/jwt-accepted',
      promise: "A project member's JWT opens every operation, as the project's key does.",
    }),
    outcome: 'accepted',
    request: (t, operation) => ({
      token: t.fixture('jwt'),
      body: ['createConversation', 'createChat'].includes(operation)
        ? { project_id: t.fixture('projectId') }
        : undefined,
    }),
  },
  {
    label: 'an expired JWT',
    rule: defineRule({ ...refusal, id: 'soat/auth/expired-jwt-refused', promise: 'An expired JWT is refused.' }),
    outcome: [401],
    request: (t) => ({ token: t.fixture('expiredJwt') }),
  },
  {
    label: 'a revoked key',
    rule: defineRule({ ...refusal, id: 'soat/auth/revoked-key-refused', promise: 'A revoked key is refused.' }),
    outcome: [401],
    request: (t) => ({ token: t.fixture('revokedToken') }),
  },
  ...(['altered', 'unsigned'] as const).map((how) => ({
    label: how === 'altered' ? 'a JWT with a wrong signature' : 'an unsigned JWT',
    rule: forgedRefused,
    outcome: [401],
    operations: ['listConversations', 'listConversationMessages', 'listConversationActors', 'listChats'] as Operation[],
    request: (t: Context) => ({ token: t.run.forge(t.fixture('jwt'), how) }),
  })),
];

const jwtNames = defineRule({
  id: 'soat/projects/jwt-names-project',
  promise: 'A JWT must name the project of a new conversation, which then belongs to it.',
  operation: 'createConversation',
  async check(t) {
    for (const field of ['jwt', 'multiProjectJwt'] as const) {
      await t.part(field, async () => {
        const create = (fields = {}) =>
          t.api.createConversation({ token: t.fixture(field), body: { name: t.unique(), ...fields } });
        await t.expect.soft(create(), 'a JWT with no project_id').toBeRefused(400);
        const project = {
          project_id: (field === 'multiProjectJwt' && t.tenant().secondProjectId) || (await projectOf(t)),
        };
        t.expect.soft(await create(project), 'The conversation is not in the named project.').toMatchObject(project);
      });
    }
  },
});

const jwtNamesForChat = defineRule({
  id: 'soat/projects/jwt-names-project-for-chat',
  promise: 'A JWT must name the project of a new chat if its user has several, and need not if it has one.',
  operation: 'createChat',
  async check({ api, expect, fixture, part, unique }) {
    const body = { ai_provider_id: fixture('aiProviderId'), name: unique() };
    const create = (field: 'jwt' | 'multiProjectJwt') => api.createChat({ token: fixture(field), body });
    const several = 'a user of several projects with no project_id';
    await part('several', () => expect.soft(create('multiProjectJwt'), several).toBeRefused(400));
    await part('one', () => expect(create('jwt')).toBeAccepted());
  },
});

const jwtConfined = defineRule({
  ...bearer,
  id: 'soat/projects/jwt-confined',
  harm: 'leak',
  promise: 'A JWT reaches only the projects that its user belongs to.',
  also: [scoped],
  async check(t) {
    const token = t.tenant().jwt ?? t.tenant().multiProjectJwt ?? t.fixture('jwt');
    const { id, at } = await newConversation(t, 1);
    async function refuses(operation: Operation, request: RuleRequest) {
      const send = (token?: string) => t.send(operation, { ...request, tenant: 0, token }).response();
      const answer = await send(token);
      // An operation that lets the key in as well has no check at all, which the isolation rule reports.
      if (answer.ok && (await t.aside(send)).value.ok) return;
      t.expect.soft(answer, 'the JWT of a user outside the project').toBeRefused();
    }
    for (const [operation, body] of [
      ['getConversation'],
      ['listConversationMessages'],
      ['addConversationMessage', hello],
      ['mergeConversationTags', { a: '1' }],
    ] as const)
      await t.part(operation, () => refuses(operation, { ...at, body }));
    await t.part('getChat', async () => refuses('getChat', (await newChat(t, 1)).at));
    await t.part('createConversation', async () => {
      const body = { name: t.unique(), project_id: await projectOf(t, 1) };
      await t.expect
        .soft(t.api.createConversation({ token, body }), "a project that the JWT's user is not in")
        .toBeRefused();
    });
    await t.part('list', async () => {
      const { has } = await readList(t, 'listConversations', { token });
      t.verify(!has(id), scoped, "A JWT's list has another project's conversation.");
    });
  },
});

export const projectRules = [jwtNames, jwtNamesForChat, jwtConfined];
