import { type Field, type RuleResponse, type Things, valueAt } from '../../packs/authoring.ts';
import { anyActor, type Context, newChat, newConversation, newMessage, projectOf, thingOf } from './things.ts';

/** A read-only run looks at what is there already. */
async function existing<Kind extends 'conversation' | 'chat'>(t: Context, tenant: number, kind: Kind) {
  const rows = kind === 'chat' ? await t.api.listChats({ tenant }) : (await t.api.listConversations({ tenant })).data;
  return thingOf(kind, rows?.[0]?.id ?? t.skip(`The run is read-only, and the tenant has no ${kind} to read.`), tenant);
}

export const conversationOf = (t: Context, { once, tenant }: Things) =>
  once('conversation', () => (t.limits.readOnly ? existing(t, tenant, 'conversation') : newConversation(t, tenant)));

export const chatOf = (t: Context, { once, tenant }: Things) =>
  once('chat', () => (t.limits.readOnly ? existing(t, tenant, 'chat') : newChat(t, tenant)));

async function messageOf(t: Context, things: Things): Promise<string> {
  const parent = await conversationOf(t, things);
  return things.once('message', () => newMessage(t, parent, 'Say hello.'));
}

const showsNone =
  (field: string) =>
  ({ body }: RuleResponse, id: string) =>
    [valueAt(body, ['data']) ?? body].flat().every((row) => valueAt(row, [field]) !== id);

const notFound = (kind: string) => ({ kind, unknownStatus: [404] });
const actor = (t: Context, { tenant }: Things) => anyActor(t, tenant);

/** A key implies its project, so a server may ignore another one, as long as nothing of that project comes of it. */
const projectId: Field<'soat'> = {
  value: (t, { tenant }) => projectOf(t, tenant),
  refers: { kind: 'project', harmless: showsNone('project_id') },
};

/** A real provider may refuse any of these, and each costs a model turn. */
const forTheModel = ['empty', 'long', 'control-characters'];

/** Values that rules write to a field and also read back. */
const readBack = ['unicode', 'long', 'control-characters'];

export const fields: Record<string, Field<'soat'>> = {
  'path.conversation_id': {
    value: async (t, things) => (await conversationOf(t, things)).id,
    refers: notFound('conversation'),
  },
  'generateConversationMessage path.conversation_id': {
    value: (t, things) => messageOf(t, things).then(async () => (await conversationOf(t, things)).id),
    refers: notFound('conversation'),
  },
  'path.chat_id': { value: async (t, things) => (await chatOf(t, things)).id, refers: notFound('chat') },
  'path.document_id': { value: messageOf, refers: notFound('message') },
  'query.project_id': projectId,
  'body.project_id': projectId,
  'query.actor_id': { value: actor, refers: { kind: 'actor', harmless: showsNone('actor_id') } },
  'body.actor_id': { value: actor, refers: { kind: 'actor' } },
  'addConversationMessage body.actor_id': { value: actor, refers: notFound('actor') },
  'body.agent_id': { value: (t, { tenant }) => t.fixture('agentId', tenant), refers: { kind: 'agent' } },
  'body.ai_provider_id': { value: (t, { tenant }) => t.fixture('aiProviderId', tenant), refers: notFound('provider') },
  'body.messages[].document_id': {
    value: (t, things) => t.tenant(things.tenant).documentId ?? messageOf(t, things),
    refers: { kind: 'document' },
    with: () => ({ 'body.messages[].content': undefined }),
  },

  'body.name': { always: true },
  'updateConversation body.status': { value: () => 'closed' },
  'addConversationMessage body.message': { open: ['empty'], omit: readBack },
  'createConversation body.name': { always: true, omit: readBack },
  'createChat body.system_message': { omit: readBack },
  'mergeConversationTags body{}': { omit: readBack },
  'body.position': { open: ['ordinary'] },
  // Only names that the provider knows are valid. The prompt rules try others on the model listener.
  'body.model': { fixed: true },
  'body.stream': { omit: ['true'] },
  'body.tool_context{}': { value: (t) => t.unique(), fixed: true },
  'body.messages[].role': { value: () => 'user', fixed: true },
  'body.messages[].content': { value: () => 'Say hello.', always: true, omit: forTheModel },
  'createChatActor body.name': { open: ['empty'], omit: ['unicode'] },
  // Each valid request leaves an actor behind.
  'body.type': { omit: ['unicode', 'empty', 'control-characters'] },
  'body.external_id': { omit: ['empty', 'control-characters'] },
  'body.tags{}': { omit: ['empty', 'long'] },
};
