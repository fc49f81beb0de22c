import { defineRule, type Prompt, type ScriptedReply, valueAt } from '../../../packs/authoring.ts';
import { inOrder, overhear } from '../../overhear.ts';
import { namesModel } from '../chats/completions.ts';
import { byPosition, type Context, messageAt, newConversation, newMessage, withAnyText } from '../things.ts';

// These rules need an agent that points at the listeners.

const operation = 'generateConversationMessage';
const noted = { text: 'Noted.' };

/** A conversation in which the listener's agent can take turns, once a message has the marker. */
async function stage(t: Context) {
  t.listener('model');
  const agent = t.fixture('listenerAgentId');
  const [conversation, marker] = [await newConversation(t), t.unique()];
  const { at } = conversation;
  return {
    conversation,
    marker,
    say: (text = marker, fields = {}) => newMessage(t, conversation, text, fields),
    listed: async () => byPosition(t.present((await t.api.listConversationMessages(at)).data, 'data')),
    generate: (replies: ScriptedReply[], fields = {}) =>
      overhear(t, marker, replies, () => t.api[operation]({ ...at, body: { agent_id: agent, ...fields } })),
  };
}

const textOf = ({ messages }: Prompt) => messages.map(({ text }) => text).join('\n');

/** The tool as the model is offered it, which may be under a prefix. */
const offered = ({ tools }: Prompt, tool: string) => tools.find(({ name }) => name.includes(tool));

const history = defineRule({
  id: 'soat/generate/sees-conversation',
  promise: "The model gets the conversation's messages in order, and no others, and its text is the reply.",
  operation,
  async check(t) {
    const { conversation, marker, say, listed, generate } = await stage(t);
    const [removed, reply] = [`Removed ${t.unique()}`, `Reply 🎉 ${t.unique()}`];
    await say(`First ${marker}`);
    await say(`Second ${marker}`, { role: 'assistant' });
    await t.api.removeConversationMessage(messageAt(conversation, await say(removed)));
    await say(`Last ${marker}`);
    // Where a taken position puts a message is open, and so is whether it may be used. The list decides.
    const body = { message: `Early ${marker}`, role: 'user', position: 0 } as const;
    await t.api.addConversationMessage({ ...conversation.at, body, anyRefusal: true }).response();
    const rows = await listed();
    const distinct = rows.filter((row) => rows.every((other) => other === row || other.position !== row.position));
    const said = distinct.flatMap(({ content }) => content ?? []);

    const { result, prompt } = await generate([{ text: reply }]);
    const heard = textOf(prompt);
    const received = [...new Set([...said, removed])].filter((text) => heard.includes(text));
    received.sort((a, b) => heard.indexOf(a) - heard.indexOf(b));
    const holds = inOrder(heard, said) && (said.includes(removed) || !heard.includes(removed));
    t.verify(holds, 'The model did not get the listed messages in their order.', { expected: said, received });
    const expected = { status: 'completed', content: reply };
    t.expect.soft(result, "The reply is not the model's text.", { cause: 'reply' }).toMatchObject(expected);
  },
});

const metadata = defineRule({
  ...withAnyText,
  id: 'soat/generate/sees-metadata',
  promise: "A message's metadata reaches the model.",
  operation,
  pointer: '#/components/schemas/AddConversationMessageRequest/properties/metadata',
  async check(t, { text }) {
    const { marker, say, generate } = await stage(t);
    const [order, channel] = [t.unique(), t.unique()];
    await say(`Hello ${text}`, { metadata: { order } });
    await say(marker, { metadata: { channel } });
    const { prompt } = await generate([noted]);
    const holds = [order, channel].every((value) => textOf(prompt).includes(value));
    t.verify(holds, "The prompt lacks a message's metadata.", {
      expected: [{ order }, { channel }],
      received: prompt.messages,
    });
  },
});

const modelNamed = defineRule({
  id: 'soat/generate/names-model',
  promise: 'The model in the answer, where present, is the one that was called.',
  operation,
});

const modelOverrides = defineRule({
  id: 'soat/generate/model-overrides',
  promise: "model overrides the agent's own, for that call only.",
  operation,
  also: [modelNamed],
  async check(t) {
    const { say, generate } = await stage(t);
    await say();
    async function called(fields?: object) {
      const { result, prompt } = await generate([noted], fields);
      const named = result.status === 'completed' && typeof result.model === 'string' && result.model;
      const details = { rule: modelNamed, expected: prompt.model, received: named };
      t.verify(!named || namesModel(named, prompt.model), 'The answer names a model that was not called.', details);
      return prompt.model;
    }
    const model = `model-${t.unique()}`;
    const during = await called({ model });
    t.verify(during === model, 'Another model was called.', { expected: model, received: during });
    const after = await called();
    t.verify(after !== model, 'The override outlasted its call.', { received: after });
  },
});

const actionStoresNothing = defineRule({
  id: 'soat/generate/action-stores-nothing',
  harm: 'data',
  promise: 'A tool that the client has to run ends the generation with requires_action, and nothing is stored.',
  operation,
  async check(t) {
    const tool = t.fixture('listenerClientTool');
    const { say, listed, generate } = await stage(t);
    await say();
    const contents = async () => (await listed()).map(({ content }) => content);
    const { value: before } = await t.aside(contents);
    const call: ScriptedReply = (prompt) => ({
      toolCalls: [{ name: offered(prompt, tool)?.name ?? tool, arguments: {} }],
    });
    const { result } = await generate([call, noted]);
    t.expect(result, `The model called ${tool}, and no action was required.`).toMatchObject({
      status: 'requires_action',
    });
    t.expect(await contents(), 'A message was stored although action is required.').toEqual(before);
  },
});

const toolContext = defineRule({
  id: 'soat/generate/tool-context-headers',
  promise: 'tool_context becomes headers of every tool call of that generation, and of no other.',
  operation,
  async check(t) {
    const [tool, endpoint] = [t.fixture('listenerHttpTool'), t.listener('tool')];
    const { say, generate } = await stage(t);
    await say();
    /** Has the model call the tool `times` times, and gives the headers of each request that arrived. */
    async function headersOf(times: number, fields: object) {
      const marker = t.unique();
      const call: ScriptedReply = (prompt) => {
        const { name = tool, parameters } = offered(prompt, tool) ?? {};
        const names = Object.keys(valueAt(parameters, ['properties']) ?? {});
        const input = Object.fromEntries((names.length > 0 ? names : ['query']).map((key) => [key, marker]));
        return { toolCalls: [{ name, arguments: input }] };
      };
      await generate([...Array<ScriptedReply>(times).fill(call), noted], fields);
      const calls = endpoint.containing(marker);
      const remedy = 'Check that the target can reach listeners.tool, or take that listener out of the config.';
      if (calls.length === 0) t.undecided('No tool call reached the tool listener.', remedy);
      return calls.map(({ headers }) => headers);
    }
    // The vendor does not say how a key becomes a header's name, so only the values are looked for.
    const context = { userId: t.unique(), session_key: t.unique() };
    const carried = (headers: object) =>
      Object.values(context).filter((value) => Object.values(headers).includes(value));
    for (const headers of await headersOf(2, { tool_context: context }))
      t.verify(carried(headers).length === 2, 'A tool call lacks the context.', {
        expected: context,
        received: Object.keys(headers),
      });
    for (const received of (await headersOf(1, {})).map(carried))
      t.verify(received.length === 0, 'The context outlasted its generation.', { received });
  },
});

export const generationRules = [history, metadata, modelOverrides, actionStoresNothing, toolContext];
