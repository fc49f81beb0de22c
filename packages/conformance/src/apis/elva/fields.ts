import type { Field, Things } from '../../packs/authoring.ts';
import { type Context, newConversation } from './conversation.ts';
import { noAddress } from './safety.ts';
import { newAuthConfig, toolListener } from './tools.ts';

/** Elva lists nothing, so a read-only run can read only a conversation that the config names. */
const conversationId = (t: Context, { once, tenant }: Things): Promise<string> =>
  once('conversation', async () =>
    t.limits.readOnly ? t.fixture('orphanConversationId', tenant) : (await newConversation(t, { tenant })).id,
  );

const tool = 'body.customTools[]';
const authFields = ['username', 'password', 'headerName', 'apiKey', 'token'];
/** A model's provider may refuse control characters, and each try costs a turn. */
const forTheModel: Field<'elva'> = { omit: ['control-characters'] };

export const fields: Record<string, Field<'elva'>> = {
  'path.conversationId': {
    value: conversationId,
    refers: { kind: 'conversation', unknownStatus: [404], foreignStatus: [403] },
  },
  'body.agentId': {
    value: (t, { tenant }) => t.fixture('agentId', tenant),
    // The document says that the agent must be the company's, and not how one that is not gets refused.
    refers: { kind: 'agent', unknownStatus: [404], foreignStatus: [400, 401, 404] },
  },
  'createConversation body.metadata': { value: (t) => ({ run: t.unique() }), always: true },
  'body.metadata': { value: (t) => ({ run: t.unique() }) },
  // An empty one is too short, and also blank.
  'body.username': { open: ['minLength'] },

  // The walks send these values, and read them back.
  'sendMessage body.message': { value: () => 'Say hello.', omit: ['unicode', 'control-characters'] },
  'sendMessage body.customSystemMessage': forTheModel,
  'body.stream': { omit: ['true'] },

  [`${tool}.url`]: {
    value: async (t) => (await toolListener(t)).open().url,
    fixed: true,
    instead: { type: noAddress.object, format: noAddress.text },
  },
  [`${tool}.description`]: forTheModel,
  // The tool rules call each of these, and a second turn for each would not fit the default limit of turns.
  [`${tool}.method`]: { omit: ['GET', 'POST', 'PUT', 'DELETE'] },
  [`${tool}.authType`]: { omit: ['none', 'basic', 'apikey', 'bearer'] },
  // Every tool has secrets, so that every refusal of one is searched for them.
  [`${tool}.authConfig`]: { value: newAuthConfig, always: true },
  ...Object.fromEntries(authFields.map((name) => [`${tool}.authConfig.${name}`, { fixed: true }])),
  // Providers take only plain names, and the types of JSON Schema.
  [`${tool}.parameters[].name`]: { value: (t) => t.unique().replaceAll('-', '_'), fixed: true },
  [`${tool}.parameters[].type`]: { value: () => 'string', fixed: true },
  [`${tool}.parameters[].description`]: forTheModel,
};

export async function observe(t: Context, things: Things): Promise<unknown> {
  const at = { tenant: things.tenant, path: { conversationId: await conversationId(t, things) } };
  const { status, messages = [] } = await t.api.getConversation({ ...at, query: { include: 'all' } });
  // Times are left out: one that drifts between reads is another fault, with a rule of its own.
  return { ended: status === 'ended', messages: messages.map(({ role, content }) => ({ role, content })) };
}
