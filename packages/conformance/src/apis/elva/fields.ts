import type { Api, FieldHint, Scope } from '../../engine/api.ts';
import { newConversation } from './model/conversation.ts';
import { newAuthConfig, toolListener } from './tools/definitions.ts';
import { noAddress } from './tools/safety.ts';
import type { Elva, ElvaTrial } from './types.ts';

/** Elva lists nothing, so a read-only run can read only a conversation that the config names. */
const conversationId = (t: ElvaTrial, { once, tenant }: Scope): Promise<string> =>
  once('conversation', async () =>
    t.readOnly ? t.fixture('orphanConversationId', tenant) : (await newConversation(t, { tenant })).id,
  );

const tool = 'body.customTools[]';
const onlyInvalid: FieldHint<Elva> = { fixed: true };
/** A model's provider may refuse control characters, and each try costs a turn. */
const forTheModel: FieldHint<Elva> = { omit: ['control-characters'] };

export const fields: Api<Elva>['fields'] = {
  'path.conversationId': {
    value: conversationId,
    refers: { kind: 'conversation', unknownStatus: [404], foreignStatus: [403] },
  },
  'body.agentId': {
    value: (t, { tenant }) => t.fixture('agentId', tenant),
    // The document says that the agent must be the company's, and not how one that is not gets refused.
    refers: { kind: 'agent', unknownStatus: [404], foreignStatus: [400, 401, 404] },
  },
  'createConversation body.metadata': { value: (t) => ({ run: t.mark() }), always: true },
  'body.metadata': { value: (t) => ({ run: t.mark() }) },
  // An empty one is too short, and also blank.
  'body.username': { open: ['minLength'] },

  // The model's walks send these values, and read them back.
  'sendMessage body.message': { value: () => 'Say hello.', omit: ['unicode', 'control-characters'] },
  'sendMessage body.customSystemMessage': forTheModel,
  'body.stream': { omit: ['true'] },

  [`${tool}.url`]: {
    value: async (t) => (await toolListener(t)).open().url,
    fixed: true,
    instead: { type: noAddress.object, format: noAddress.text },
  },
  [`${tool}.description`]: forTheModel,
  // The tool scenarios call each of these, and a second turn for each would not fit the default limit of turns.
  [`${tool}.method`]: { omit: ['GET', 'POST', 'PUT', 'DELETE'] },
  [`${tool}.authType`]: { omit: ['none', 'basic', 'apikey', 'bearer'] },
  // Every tool has secrets, so that every refusal of one is searched for them.
  [`${tool}.authConfig`]: { value: newAuthConfig, always: true },
  ...Object.fromEntries(
    ['username', 'password', 'headerName', 'apiKey', 'token'].map((name) => [
      `${tool}.authConfig.${name}`,
      onlyInvalid,
    ]),
  ),
  // Providers take only plain names, and the types of JSON Schema.
  [`${tool}.parameters[].name`]: { value: (t) => t.mark().replaceAll('-', '_'), fixed: true },
  [`${tool}.parameters[].type`]: { value: () => 'string', fixed: true },
  [`${tool}.parameters[].description`]: forTheModel,
};

export const observe: Api<Elva>['observe'] = async (t, scope, { id }) => {
  if (id === 'createConversation') return undefined;
  const call = { tenant: scope.tenant, path: { conversationId: await conversationId(t, scope) } };
  const { status, messages = [] } = (await t.ok('getConversation', { ...call, query: { include: 'all' } })).body;
  // Times are left out: one that drifts between reads is another fault, with a rule of its own.
  return { ended: status === 'ended', messages: messages.map(({ role, content }) => ({ role, content })) };
};
