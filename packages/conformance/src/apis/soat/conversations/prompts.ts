import type { JsonObject } from '../../../contract/json.ts';
import { like } from '../../../engine/expectation.ts';
import { inOrder, overhear } from '../../../engine/overhear.ts';
import type { Answer } from '../../../engine/trial.ts';
import type { ScriptedReply } from '../../../listeners/model.ts';
import type { Prompt } from '../../../listeners/prompt.ts';
import { namesModel } from '../chats/completion.ts';
import { generation } from '../rules.ts';
import { messageAt, newConversation, newMessage, type Thing } from '../things.ts';
import type { Soat, SoatScenario, SoatTrial } from '../types.ts';

type Generated = Answer<Soat, 'generateConversationMessage'>['body'];

interface Stage {
  conversation: Thing;
  generate(replies: ScriptedReply[], fields?: JsonObject): Promise<{ result: Generated; prompt: Prompt }>;
}

/** A conversation in which the listener's agent can take turns. `say` must put the marker in a message. */
async function stage(
  t: SoatTrial,
  say: (conversation: Thing, marker: string) => Promise<unknown> = (at, marker) => newMessage(t, at, marker),
): Promise<Stage> {
  t.listener('model');
  const agent = t.fixture('listenerAgentId');
  const conversation = await newConversation(t);
  const marker = t.mark();
  await say(conversation, marker);
  return {
    conversation,
    generate: (replies, fields) =>
      overhear(t, marker, replies, async () => {
        const { body } = await t.ok('generateConversationMessage', {
          ...conversation.at,
          body: { agent_id: agent, ...fields },
        });
        return body;
      }),
  };
}

const textOf = ({ messages }: Prompt): string => messages.map(({ text }) => text).join('\n');

/** The tool as the model is offered it, which may be under a prefix. */
const calling =
  (tool: string): ScriptedReply =>
  (prompt) => ({
    toolCalls: [{ name: prompt.tools.find(({ name }) => name.includes(tool))?.name ?? tool, arguments: {} }],
  });

/** What generate promises about the prompt and the tools. They need an agent that points at the listeners. */
export const generationScenarios: SoatScenario[] = [
  {
    id: 'generate/history',
    rules: [generation.history],
    async run(t) {
      const [first, second, removed, reply] = ['First', 'Second', 'Removed', 'Reply 🎉'].map(
        (word) => `${word} ${t.mark()}`,
      ) as [string, string, string, string];
      let said: string[] = [];
      const { generate } = await stage(t, async (conversation, marker) => {
        await newMessage(t, conversation, `${first} ${marker}`);
        await newMessage(t, conversation, `${second} ${marker}`, { role: 'assistant' });
        await t.ok('removeConversationMessage', messageAt(conversation, await newMessage(t, conversation, removed)));
        await newMessage(t, conversation, `Last ${marker}`);
        // Where a taken position puts a message is open, and so is whether it may be used. The list decides.
        const early = { message: `Early ${marker}`, role: 'user', position: 0 };
        await t.call('addConversationMessage', { ...conversation.at, body: early, anyRefusal: true });
        const { body } = await t.ok('listConversationMessages', conversation.at);
        const rows = t.present(body.data, 'data').toSorted((a, b) => Number(a.position) - Number(b.position));
        const distinct = rows.filter((row) => rows.every((other) => other === row || other.position !== row.position));
        said = distinct.flatMap(({ content }) => content ?? []);
      });
      const { result, prompt } = await generate([{ text: reply }]);
      const heard = textOf(prompt);
      t.check(generation.history, inOrder(heard, said) && (said.includes(removed) || !heard.includes(removed)), {
        message: 'The model did not get the listed messages in their order.',
        expected: said,
        received: prompt.messages,
      });
      t.same(generation.history, like({ status: 'completed', content: reply }), result, {
        message: "The reply is not the model's text.",
        cause: 'reply',
      });
    },
  },
  {
    id: 'generate/metadata',
    rules: [generation.metadata],
    async run(t) {
      const [earlier, latest] = [t.mark(), t.mark()];
      const { generate } = await stage(t, async (conversation, marker) => {
        await newMessage(t, conversation, 'Hello', { metadata: { order: earlier } });
        await newMessage(t, conversation, marker, { metadata: { channel: latest } });
      });
      const { prompt } = await generate([{ text: 'Noted.' }]);
      t.check(
        generation.metadata,
        [earlier, latest].every((value) => textOf(prompt).includes(value)),
        {
          message: "The prompt lacks a message's metadata.",
          expected: [{ order: earlier }, { channel: latest }],
          received: prompt.messages,
        },
      );
    },
  },
  {
    id: 'generate/model',
    rules: [generation.model, generation.modelNamed],
    async run(t) {
      const { generate } = await stage(t);
      const model = `model-${t.mark()}`;
      async function called(fields?: JsonObject): Promise<string> {
        const { result, prompt } = await generate([{ text: 'Noted.' }], fields);
        const named = result.status === 'completed' && typeof result.model === 'string' && result.model;
        t.check(generation.modelNamed, !named || namesModel(named, prompt.model), {
          message: 'The answer names a model that was not called.',
          expected: prompt.model,
          received: named,
        });
        return prompt.model;
      }
      const during = await called({ model });
      t.check(generation.model, during === model, {
        message: 'Another model was called.',
        expected: model,
        received: during,
      });
      const after = await called();
      t.check(generation.model, after !== model, { message: 'The override outlasted its call.', received: after });
    },
  },
  {
    id: 'generate/requires-action',
    rules: [generation.actionStoresNothing],
    async run(t) {
      const tool = t.fixture('listenerClientTool');
      const { generate, conversation } = await stage(t);
      const ids = async (): Promise<unknown> =>
        (await t.ok('listConversationMessages', conversation.at)).body.data?.map(({ content }) => content);
      const { value: before } = await t.trail.aside(ids);
      const { result } = await generate([calling(tool), { text: 'Noted.' }]);
      if (
        !t.same(
          generation.actionStoresNothing,
          like({ status: 'requires_action' }),
          result,
          `The model called ${tool}, and no action was required.`,
        )
      )
        return;
      t.same(generation.actionStoresNothing, before, await ids(), 'A message was stored although action is required.');
    },
  },
  {
    id: 'generate/tool-context',
    rules: [generation.toolContext],
    async run(t) {
      const tool = t.fixture('listenerHttpTool');
      const endpoint = t.listener('tool');
      const { generate } = await stage(t);
      /** Has the model call the tool `times` times, and returns the headers of each request that arrived. */
      async function headersOf(times: number, fields: JsonObject): Promise<Record<string, string>[]> {
        const marker = t.mark();
        const call: ScriptedReply = (prompt) => {
          const offered = prompt.tools.find(({ name }) => name.includes(tool));
          const names = Object.keys((offered?.parameters as { properties?: object } | undefined)?.properties ?? {});
          const input = Object.fromEntries((names.length > 0 ? names : ['query']).map((name) => [name, marker]));
          return { toolCalls: [{ name: offered?.name ?? tool, arguments: input }] };
        };
        await generate([...Array<ScriptedReply>(times).fill(call), { text: 'Noted.' }], fields);
        const calls = endpoint.containing(marker);
        if (calls.length === 0)
          t.undecided(
            'No tool call reached the tool listener.',
            'Check that the target can reach listeners.tool, or take that listener out of the config.',
          );
        return calls.map(({ headers }) => headers);
      }
      // The vendor does not say how a key becomes a header's name, so only the values are looked for.
      const context = { userId: t.mark(), session_key: t.mark() };
      const carried = (headers: Record<string, string>): string[] =>
        Object.values(context).filter((value) => Object.values(headers).includes(value));
      for (const headers of await headersOf(2, { tool_context: context })) {
        t.check(generation.toolContext, carried(headers).length === 2, {
          message: 'A tool call lacks the context.',
          expected: context,
          received: Object.keys(headers),
        });
      }
      for (const headers of await headersOf(1, {})) {
        t.check(generation.toolContext, carried(headers).length === 0, {
          message: 'The context outlasted its generation.',
          received: carried(headers),
        });
      }
    },
  },
];
