import { valueAt } from '../../../contract/json.ts';
import type { CustomTool } from '../../../generated/elva/types.gen.ts';
import type { Prompt } from '../../../listeners/prompt.ts';
import { verifyBothViews } from '../model/reads.ts';
import { history, streams, tools, turns } from '../rules.ts';
import { newListenedConversation, takeListenedTurn } from '../turns/listened.ts';
import type { ElvaScenario, ElvaTrial } from '../types.ts';
import { checkNamed, offered, onlyCall, stageTool, takeToolTurn, toolTurnRules } from './tool-turn.ts';

/** Three assistant messages with a tool run between each two, and then a turn with no tools. */
const loop = (stream: boolean): ElvaScenario => ({
  id: `tools/loop-${stream ? 'streamed' : 'whole'}`,
  rules: [...toolTurnRules, tools.called, tools.result, tools.oneTurn, turns.joined, streams.newMessage, history.all],
  async run(t) {
    const [first, second, unused] = [
      await stageTool(t, 'lookup'),
      await stageTool(t, 'book'),
      await stageTool(t, 'unused'),
    ];
    const conversation = await newListenedConversation(t);
    const rounds = [
      { text: 'Let me look.', calls: [first] },
      { text: 'Found it.\nBooking now.', calls: [second] },
    ];
    const { prompts } = await takeToolTurn(t, conversation, rounds, { stream, idle: [unused.tool] });
    t.check(tools.called, unused.inbox.received.length === 0, { message: 'A tool ran that the model did not call.' });
    const last = prompts.at(-1)?.messages.map(({ role, text }) => `${role}: ${text}`) ?? [];
    for (const staged of [first, second].filter((one) => onlyCall(t, one))) {
      const problem = { message: "The last prompt lacks a tool's answer.", expected: staged.result, received: last };
      t.check(tools.result, last.join().includes(staged.result), problem);
    }
    await t.probe('read', () => verifyBothViews(t, conversation));

    await t.probe('next turn', async () => {
      const next = await takeListenedTurn(t, conversation, { stream });
      const [before, after] = [prompts[0], next.prompts[0]] as [Prompt, Prompt];
      const left = [first, second, unused].flatMap(({ tool }) => offered(after, tool)?.name ?? []);
      t.check(tools.oneTurn, left.length === 0, { message: 'The next turn still has the tools.', received: left });
      const lost = after.tools.map(({ name }) => name).filter((name) => before.tools.every((one) => one.name !== name));
      t.check(tools.exposed, lost.length === 0, {
        message: "The custom tools took the place of the agent's own.",
        expected: lost,
        cause: 'additive',
      });
      checkNamed(t, next, []);
    });
  },
});

/** The model calls one tool twice, and says nothing until the end. */
const silent: ElvaScenario = {
  id: 'tools/loop-silent',
  rules: [...toolTurnRules, tools.called],
  async run(t) {
    for (const stream of [false, true]) {
      await t.probe(stream ? 'streamed' : 'whole', async () => {
        const staged = await stageTool(t, 'lookup', { method: 'POST', input: { page: 1 } });
        const conversation = await newListenedConversation(t);
        await takeToolTurn(t, conversation, [{ calls: [staged] }, { calls: [{ ...staged, input: { page: 2 } }] }], {
          stream,
        });
        const methods = staged.inbox.received.map(({ method }) => method);
        t.same(tools.called, ['POST', 'POST'], methods, 'The model called the tool twice.');
        await verifyBothViews(t, conversation);
      });
    }
  },
};

function checkDescribed(t: ElvaTrial, prompt: Prompt, tool: CustomTool): void {
  const { description = '', parameters: schema } = offered(prompt, tool) ?? {};
  const required = [valueAt(schema, ['required']) ?? []].flat();
  const wrong = tool.parameters?.find(({ name, type, description: about = '', required: needed = false }) => {
    const property = JSON.stringify(valueAt(schema, ['properties', name]) ?? null);
    // A provider's strict mode lists every parameter as required, and lets the optional ones be null.
    const isRequired = required.includes(name) && !property.includes('"null"');
    return !property.includes(`"${type}"`) || !property.includes(about) || isRequired !== needed;
  });
  t.check(tools.exposed, description.includes(tool.description) && !wrong, {
    message: `The model gets another ${wrong ? `parameter ${wrong.name}` : 'description'} than the tool has.`,
    expected: wrong ?? tool.description,
    received: wrong ? schema : description,
    cause: 'definition',
  });
}

/** As many tools and parameters as a turn may have. The last of each is the one that a wrong limit loses. */
const full: ElvaScenario = {
  id: 'tools/at-limits',
  rules: toolTurnRules,
  async run(t) {
    const parameters = Array.from({ length: 20 }, (_, at) => ({
      name: at === 0 ? 'p'.repeat(64) : `fieldNo_${at}`,
      type: ['string', 'number', 'boolean'][at % 3] as string,
      required: [true, false, undefined, true][at % 4],
      description: at % 2 ? `Field ${at} of the order.` : undefined,
    }));
    const idle: CustomTool[] = [];
    while (idle.length < 9) idle.push((await stageTool(t, `Tool-${idle.length}_x`)).tool);
    idle.push((await stageTool(t, 'n'.repeat(20), { parameters })).tool);
    const { prompts } = await takeToolTurn(t, await newListenedConversation(t), [], { idle });
    for (const tool of idle) checkDescribed(t, prompts[0] as Prompt, tool);
  },
};

export const toolLoopScenarios = [loop(false), loop(true), silent, full];
