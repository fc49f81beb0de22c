import { valueAt } from '../../contract/json.ts';
import type { Api, FieldHint, Scope } from '../../engine/api.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { anyActor, newChat, newConversation, newMessage, projectOf, type Thing } from './things.ts';
import type { Soat, SoatTrial } from './types.ts';

/** A read-only run looks at what is there already. */
async function existing(t: SoatTrial, tenant: number, kind: 'conversation' | 'chat'): Promise<Thing> {
  const rows =
    kind === 'chat'
      ? (await t.ok('listChats', { tenant })).body
      : (await t.ok('listConversations', { tenant })).body.data;
  const id = rows?.[0]?.id ?? t.skip(`The run is read-only, and the tenant has no ${kind} to read.`);
  return { id, at: { tenant, path: { [`${kind}_id`]: id } } };
}

const conversation = (t: SoatTrial, { once, tenant }: Scope): Promise<Thing> =>
  once('conversation', () => (t.readOnly ? existing(t, tenant, 'conversation') : newConversation(t, tenant)));

const chat = (t: SoatTrial, { once, tenant }: Scope): Promise<Thing> =>
  once('chat', () => (t.readOnly ? existing(t, tenant, 'chat') : newChat(t, tenant)));

async function message(t: SoatTrial, scope: Scope): Promise<string> {
  const parent = await conversation(t, scope);
  return scope.once('message', () => newMessage(t, parent, 'Say hello.'));
}

const rowsOf = ({ body }: Exchange): unknown[] => [valueAt(body, ['data']) ?? body].flat();
const showsNone = (field: string) => (exchange: Exchange, id: string) =>
  rowsOf(exchange).every((row) => valueAt(row, [field]) !== id);

const conversationId: FieldHint<Soat> = {
  value: async (t, scope) => (await conversation(t, scope)).id,
  refers: { kind: 'conversation', unknownStatus: [404] },
};
const actorId: FieldHint<Soat> = { value: (t, { tenant }) => anyActor(t, tenant), refers: { kind: 'actor' } };

/** A key implies its project, so a server may ignore another one, as long as nothing of that project comes of it. */
const projectId: FieldHint<Soat> = {
  value: (t, { tenant }) => projectOf(t, tenant),
  refers: { kind: 'project', harmless: showsNone('project_id') },
};

/** A real provider may refuse any of these, and each costs a model turn. */
const forTheModel = ['empty', 'long', 'control-characters'];

/** Values that other scenarios write to a field and also read back. */
const readBack = ['unicode', 'long', 'control-characters'];

export const fields: Api<Soat>['fields'] = {
  'path.conversation_id': conversationId,
  'generateConversationMessage path.conversation_id': {
    ...conversationId,
    async value(t, scope) {
      await message(t, scope);
      return (await conversation(t, scope)).id;
    },
  },
  'path.chat_id': {
    value: async (t, scope) => (await chat(t, scope)).id,
    refers: { kind: 'chat', unknownStatus: [404] },
  },
  'path.document_id': { value: message, refers: { kind: 'message', unknownStatus: [404] } },
  'query.project_id': projectId,
  'body.project_id': projectId,
  'query.actor_id': { ...actorId, refers: { kind: 'actor', harmless: showsNone('actor_id') } },
  'body.actor_id': actorId,
  'addConversationMessage body.actor_id': { ...actorId, refers: { kind: 'actor', unknownStatus: [404] } },
  'body.agent_id': { value: (t, { tenant }) => t.fixture('agentId', tenant), refers: { kind: 'agent' } },
  'body.ai_provider_id': {
    value: (t, { tenant }) => t.fixture('aiProviderId', tenant),
    refers: { kind: 'provider', unknownStatus: [404] },
  },
  'body.messages[].document_id': {
    value: (t, scope) => t.tenant(scope.tenant).documentId ?? message(t, scope),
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
  'body.tool_context{}': { value: (t) => t.mark(), fixed: true },
  'body.messages[].role': { value: () => 'user', fixed: true },
  'body.messages[].content': { value: () => 'Say hello.', always: true, omit: forTheModel },
  'createChatActor body.name': { open: ['empty'], omit: ['unicode'] },
  // Each valid request leaves an actor behind.
  'body.type': { omit: ['unicode', 'empty', 'control-characters'] },
  'body.external_id': { omit: ['empty', 'control-characters'] },
  'body.tags{}': { omit: ['empty', 'long'] },
};

/** Reads the part of a conversation or chat that an operation writes. */
export const observe: Api<Soat>['observe'] = async (t, scope, { id, path }) => {
  if (id === 'deleteChat') return (await t.call('getChat', (await chat(t, scope)).at)).status;
  if (!path.includes('{conversation_id}')) return undefined;
  const { at } = await conversation(t, scope);
  if (path.endsWith('/tags')) return (await t.ok('getConversationTags', at)).body;
  if (!path.endsWith('{conversation_id}')) return (await t.ok('listConversationMessages', at)).body.data;
  const { status, body } = await t.call('getConversation', at);
  return { answer: status, status: body?.status, name: body?.name };
};
