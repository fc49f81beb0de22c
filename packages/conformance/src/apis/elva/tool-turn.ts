import type { CustomTool } from '../../generated/elva/types.gen.ts';
import { type Inbox, type JsonObject, type Prompt, type ReceivedRequest, valueAt } from '../../packs/authoring.ts';
import { type Context, type Conversation, rule } from './conversation.ts';
import { checkBothViews, includeAll, readRules } from './lifecycle.ts';
import { type Heard, newListened, takeListenedTurn } from './listened.ts';
import { linesOf } from './prompt.ts';
import { newTool, ofTools, toolListener } from './tools.ts';
import { fieldsPresent, stored, turnRules } from './turns.ts';

const exposed = rule({
  id: 'elva/tools/exposed',
  promise: "A custom tool is offered as custom_<conversationId>_<name>, as described, beside the agent's own tools.",
  ...ofTools,
});
const named = rule({
  id: 'elva/turns/tools-named',
  promise: 'toolCalls, or the tool events of a stream, name the tools that ran in this turn and no others.',
  operation: 'sendMessage',
});
export const called = rule({
  id: 'elva/tools/called',
  promise: "The server calls a tool once for each call of the model's, with the tool's method.",
  ...ofTools,
});
export const toolTurnRules = [exposed, named];
const storedTurnRules = [...turnRules, stored, ...readRules, includeAll];

/** A tool with an inbox of its own, what the model is to call it with, and a mark in its answer. */
export type Staged = { tool: CustomTool; inbox: Inbox; input: JsonObject; result: string };
type Plan = Partial<CustomTool> & { path?: string; input?: JsonObject; status?: number };

export async function stage(t: Context, name: string, plan: Plan = {}): Promise<Staged> {
  const { path = '', input = {}, status, ...fields } = plan;
  const result = t.unique();
  const inbox = (await toolListener(t)).open(() => ({ status, body: { result } }));
  const parameters = Object.entries(input).map(([key, value]) => ({ name: key, type: typeof value, required: true }));
  const tool = newTool(name, inbox.url + path, { ...(parameters.length > 0 && { parameters }), ...fields });
  return { tool, inbox, input, result };
}

/** The model's view of a tool. It is found by its description too, so that a wrong name does not hide other faults. */
const offered = ({ tools }: Prompt, { name, description }: CustomTool) =>
  tools.find((one) => one.name.endsWith(`_${name}`)) ?? tools.find((one) => one.description.includes(description));

/** Takes a new conversation's first turn, in which the model calls tools round by round. `idle` ones are only offered. */
export async function takeToolTurn(
  t: Context,
  rounds: { text?: string; calls: Staged[] }[],
  { stream, idle = [] }: { stream?: boolean; idle?: CustomTool[] } = {},
): Promise<Heard & { it: Conversation }> {
  const it = await newListened(t);
  const calls = rounds.flatMap((round) => round.calls);
  const asked = calls.map(({ tool }) => tool);
  const customTools = [...new Set([...asked, ...idle])];
  const steps = rounds.map((round) => (prompt: Prompt) => {
    const toolCalls = round.calls.map(({ tool, input }) => ({
      name: offered(prompt, tool)?.name ?? '',
      arguments: input,
    }));
    return { text: round.text, toolCalls: toolCalls.filter(({ name }) => name) };
  });
  function inspect(prompt: Prompt): void {
    const received = prompt.tools.map(({ name }) => name);
    for (const tool of customTools) {
      const expected = `custom_${it.id}_${tool.name}`;
      // Providers take only such names, so a server with other ids has to alter them.
      const holds = /^[\w-]{1,64}$/.test(expected) ? received.includes(expected) : offered(prompt, tool) !== undefined;
      t.verify(holds, 'The model is not offered the tool by its name.', exposed, { expected, received });
    }
    if (!customTools.every((tool) => offered(prompt, tool))) t.stop();
  }
  const texts = rounds.flatMap(({ text }) => text ?? []);
  const heard = await takeListenedTurn(t, it, { customTools, stream }, { steps, texts, inspect });

  const ran = calls.filter(({ inbox }) => inbox.received.length > 0).map(({ tool }) => tool);
  const remedy = 'Check that the target can reach listeners.tool and trusts its certificate.';
  if (calls.length > 0 && ran.length === 0) t.undecided('No call reached the tool listener.', remedy);
  checkNamed(t, heard, ran, asked);
  return { ...heard, it };
}

/** Either the caller's name or the model's will do, in any order. */
function checkNamed(t: Context, { tools, prompts }: Heard, ran: CustomTool[], asked = ran): boolean {
  const names = (tool: CustomTool, name: string): boolean =>
    name === tool.name || name.endsWith(`_${tool.name}`) || name === offered(prompts[0], tool)?.name;
  const [expected, received] = [ran.map(({ name }) => name), tools ?? []];
  const isComplete = ran.every((tool) => received.some((name) => names(tool, name)));
  if (!tools && !isComplete)
    return t.verify(false, 'The answer does not name its tools.', { rule: fieldsPresent, cause: 'toolCalls' });
  const holds = isComplete && received.every((name) => asked.some((tool) => names(tool, name)));
  return t.verify(holds, 'The answer does not name the tools that ran.', named, { expected, received });
}

/** The one request that a tool got. */
export function onlyCall(t: Context, { tool, inbox: { received } }: Staged): ReceivedRequest | undefined {
  const methods = received.map(({ method }) => method);
  t.expect.soft(methods, `The model called the ${tool.name} tool once.`, called).toEqual([tool.method]);
  return received[0];
}

const result = rule({ id: 'elva/tools/result', promise: "A tool's answer goes back to the model.", ...ofTools });
const oneTurn = rule({ id: 'elva/tools/one-turn', promise: 'A custom tool lasts for one turn.', ...ofTools });

/** Three assistant messages with a tool run between each two, and then a turn with no tools. */
const loop = (stream: boolean) =>
  rule({
    id: `tools/loop-${stream ? 'streamed' : 'whole'}`,
    of: called,
    also: [...toolTurnRules, ...storedTurnRules, result, oneTurn],
    async check(t) {
      const [first, second, unused] = [await stage(t, 'lookup'), await stage(t, 'book'), await stage(t, 'unused')];
      const rounds = [
        { text: 'Let me look.', calls: [first] },
        { text: 'Found it.\nBooking now.', calls: [second] },
      ];
      const { it, prompts } = await takeToolTurn(t, rounds, { stream, idle: [unused.tool] });
      t.verify(unused.inbox.received.length === 0, 'A tool ran that the model did not call.');
      const received = prompts.slice(-1).flatMap(linesOf);
      const lacking = "The last prompt lacks a tool's answer.";
      for (const { result: expected } of [first, second].filter((one) => onlyCall(t, one)))
        t.verify(received.join().includes(expected), lacking, result, { expected, received });
      await t.part('read', () => checkBothViews(t, it));
      await t.part('next turn', async () => {
        const next = await takeListenedTurn(t, it, { stream });
        const [[before], [after]] = [prompts, next.prompts];
        const left = [first, second, unused].flatMap(({ tool }) => offered(after, tool)?.name ?? []);
        t.verify(left.length === 0, 'The next turn still has the tools.', oneTurn, { received: left });
        const lost = after.tools
          .map(({ name }) => name)
          .filter((name) => before.tools.every((one) => one.name !== name));
        const message = "The custom tools took the place of the agent's own.";
        t.verify(lost.length === 0, exposed, { message, expected: lost, cause: 'additive' });
        checkNamed(t, next, []);
      });
    },
  });

/** The model calls one tool twice, and says nothing until the end. */
const silent = (stream: boolean) =>
  rule({
    id: `tools/silent-${stream ? 'streamed' : 'whole'}`,
    of: called,
    also: [...toolTurnRules, ...storedTurnRules],
    async check(t) {
      const staged = await stage(t, 'lookup', { method: 'POST', input: { page: 1 } });
      const rounds = [{ calls: [staged] }, { calls: [{ ...staged, input: { page: 2 } }] }];
      const { it } = await takeToolTurn(t, rounds, { stream });
      const methods = staged.inbox.received.map(({ method }) => method);
      t.expect.soft(methods, 'The model called the tool twice.').toEqual(['POST', 'POST']);
      await checkBothViews(t, it);
    },
  });

/** As many tools and parameters as a turn may have. The last of each is the one that a wrong limit loses. */
const atLimits = rule({
  id: 'tools/at-limits',
  of: exposed,
  also: toolTurnRules,
  async check(t) {
    const parameters = Array.from({ length: 20 }, (_, at) => ({
      name: at === 0 ? 'p'.repeat(64) : `fieldNo_${at}`,
      type: ['string', 'number', 'boolean'][at % 3] as string,
      required: [true, false, undefined, true][at % 4],
      description: at % 2 ? `Field ${at} of the order.` : undefined,
    }));
    const idle = [];
    while (idle.length < 9) idle.push((await stage(t, `Tool-${idle.length}_x`)).tool);
    idle.push((await stage(t, 'n'.repeat(20), { parameters })).tool);
    const { prompts } = await takeToolTurn(t, [], { idle });
    for (const tool of idle) {
      const { description = '', parameters: schema } = offered(prompts[0], tool) ?? {};
      const required = [valueAt(schema, ['required']) ?? []].flat();
      const wrong = tool.parameters?.find(({ name, type, description: about = '', required: needed = false }) => {
        const property = JSON.stringify(valueAt(schema, ['properties', name]) ?? null);
        // A provider's strict mode lists every parameter as required, and lets the optional ones be null.
        const isRequired = required.includes(name) && !property.includes('"null"');
        return !property.includes(`"${type}"`) || !property.includes(about) || isRequired !== needed;
      });
      const message = `The model gets another ${wrong ? `parameter ${wrong.name}` : 'description'} than the tool has.`;
      const [expected, received] = wrong ? [wrong, schema] : [tool.description, description];
      t.verify(description.includes(tool.description) && !wrong, { message, expected, received, cause: 'definition' });
    }
  },
});

export const toolLoops = [loop(false), loop(true), silent(false), silent(true), atLimits];
