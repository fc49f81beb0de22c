import type { JsonObject } from '../../../contract/json.ts';
import { wire } from '../../../engine/shared-rules.ts';
import type { CustomTool } from '../../../generated/elva/types.gen.ts';
import type { Prompt } from '../../../listeners/prompt.ts';
import type { ReceivedRequest } from '../../../listeners/received-request.ts';
import type { Inbox } from '../../../listeners/receiver.ts';
import type { Conversation } from '../model/conversation.ts';
import { tools, turns } from '../rules.ts';
import { type Heard, takeListenedTurn } from '../turns/listened.ts';
import type { ElvaTrial } from '../types.ts';
import { newTool, toolListener } from './definitions.ts';

/** A tool with an inbox of its own, and what the model is to call it with. */
export interface StagedTool {
  tool: CustomTool;
  inbox: Inbox;
  input: JsonObject;
  /** A mark in the tool's answer. */
  result: string;
}

interface Plan extends Partial<CustomTool> {
  path?: string;
  input?: JsonObject;
  status?: number;
}

/** One reply of the model's: its text, and the tools that it calls. */
interface Round {
  text?: string;
  calls: StagedTool[];
}

export const toolTurnRules = [tools.exposed, turns.toolsNamed];

export async function stageTool(t: ElvaTrial, name: string, plan: Plan = {}): Promise<StagedTool> {
  const { path = '', input = {}, status, ...fields } = plan;
  const result = t.mark();
  const inbox = (await toolListener(t)).open(() => ({ status, body: { result } }));
  const parameters = Object.entries(input).map(([key, value]) => ({ name: key, type: typeof value, required: true }));
  const tool = newTool(name, inbox.url + path, { ...(parameters.length > 0 && { parameters }), ...fields });
  return { tool, inbox, input, result };
}

/** The model's view of a tool. It is found by its description too, so that a wrong name does not hide other faults. */
export function offered(
  { tools: all }: Prompt,
  { name, description }: CustomTool,
): Prompt['tools'][number] | undefined {
  return all.find((one) => one.name.endsWith(`_${name}`)) ?? all.find((one) => one.description.includes(description));
}

/** Takes a turn in which the model calls tools, round by round. `idle` tools are offered and not called. */
export async function takeToolTurn(
  t: ElvaTrial,
  conversation: Conversation,
  rounds: Round[],
  { stream, idle = [] }: { stream?: boolean; idle?: CustomTool[] } = {},
): Promise<Heard> {
  const called = rounds.flatMap(({ calls }) => calls);
  const customTools = [...new Set([...called.map(({ tool }) => tool), ...idle])];
  const steps = rounds.map(({ text, calls }) => (prompt: Prompt) => ({
    text,
    toolCalls: calls.flatMap(({ tool, input }) => {
      const name = offered(prompt, tool)?.name;
      return name ? [{ name, arguments: input }] : [];
    }),
  }));
  const texts = rounds.flatMap(({ text }) => text ?? []);
  const isOffered = (prompts: Prompt[]): boolean => checkOffered(t, conversation, customTools, prompts);
  const heard = await takeListenedTurn(t, conversation, { customTools, stream }, { steps, texts, isOffered });

  if (called.length > 0 && called.every(({ inbox }) => inbox.received.length === 0))
    t.undecided(
      'No call reached the tool listener.',
      'Check that the target can reach listeners.tool and trusts its certificate.',
    );
  const ran = called.filter(({ inbox }) => inbox.received.length > 0).map(({ tool }) => tool);
  checkNamed(
    t,
    heard,
    ran,
    called.map(({ tool }) => tool),
  );
  return heard;
}

function checkOffered(t: ElvaTrial, { id }: Conversation, all: CustomTool[], prompts: Prompt[]): boolean {
  const [prompt] = prompts as [Prompt];
  const received = prompt.tools.map(({ name }) => name);
  for (const tool of all) {
    const expected = `custom_${id}_${tool.name}`;
    // Providers take only such names, so a server with other ids has to alter them.
    const holds = /^[\w-]{1,64}$/.test(expected) ? received.includes(expected) : offered(prompt, tool) !== undefined;
    t.check(tools.exposed, holds, { message: 'The model is not offered the tool by its name.', expected, received });
  }
  return all.every((tool) => offered(prompt, tool));
}

/** Either the caller's name or the model's will do, in any order. */
export function checkNamed(t: ElvaTrial, { tools: named, prompts }: Heard, ran: CustomTool[], asked = ran): void {
  const [prompt] = prompts as [Prompt];
  const names = (tool: CustomTool, name: string): boolean =>
    name === tool.name || name.endsWith(`_${tool.name}`) || name === offered(prompt, tool)?.name;
  const given = named ?? [];
  const complete = ran.every((tool) => given.some((name) => names(tool, name)));
  if (!named && !complete) {
    t.check(wire.fieldsPresent, false, { message: 'The answer does not name its tools.', cause: 'toolCalls' });
    return;
  }
  t.check(turns.toolsNamed, complete && given.every((name) => asked.some((tool) => names(tool, name))), {
    message: 'The answer does not name the tools that ran.',
    expected: ran.map(({ name }) => name),
    received: given,
  });
}

/** The one request that a tool got. */
export function onlyCall(t: ElvaTrial, { tool, inbox: { received } }: StagedTool): ReceivedRequest | undefined {
  const methods = received.map(({ method }) => method);
  t.same(tools.called, [tool.method], methods, `The model called the ${tool.name} tool once.`);
  return received[0];
}
