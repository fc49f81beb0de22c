import type { ModelChoice } from '../directory/provider.ts';
import { deadline } from '../ports/clock.ts';
import {
  ModelError,
  type PromptMessage,
  type Thinking,
  type ToolCall,
  type ToolOffer,
  type Usage,
} from '../ports/model.ts';
import type { Ports } from '../services.ts';

const MAX_STEPS = 16;
const MAX_ANSWER_CHARACTERS = 1_000_000;
// Not scaled with time: an API's own, shorter turn limit has to come first under any scale.
const MAX_SILENCE_MS = 180_000;

export interface Tool extends ToolOffer {
  /** Resolves to what the model is told, failures included. A tool without it is run by the API's client. */
  run?(args: Record<string, unknown>, signal: AbortSignal): Promise<string>;
}

export interface Turn extends ModelChoice {
  messages: PromptMessage[];
  tools?: Tool[];
  signal: AbortSignal;
}

export type TurnMessage = Extract<PromptMessage, { role: 'assistant' | 'tool' }>;

export interface TurnResult {
  /** The assistant's messages and the tools' results, in order. An assistant message may have no text. */
  messages: TurnMessage[];
  /** All that the assistant said, with a blank line between messages. */
  text: string;
  /** Calls that the client has to run. If there are any, the turn stopped for them. */
  clientCalls: ToolCall[];
  usage: Usage;
  /** Why the model's last answer ended, in its provider's word. */
  finishReason: string;
}

export type TurnEvent =
  | { type: 'text'; text: string }
  /** A tool is about to run. */
  | { type: 'tool'; call: ToolCall }
  /** An assistant message or a tool result is complete. */
  | { type: 'message'; message: TurnMessage }
  | { type: 'end'; result: TurnResult };

type TurnPorts = Pick<Ports, 'model' | 'clock' | 'standInFor'>;

/**
 * The agent loop: asks the model, runs the tools that it calls, and asks again until it calls none.
 * It stores nothing. It throws `ModelError`, or the reason of an aborted signal.
 */
export async function* runTurn(ports: TurnPorts, turn: Turn): AsyncGenerator<TurnEvent, void> {
  const tools = new Map(turn.tools?.map((tool) => [tool.name, tool]));
  const toolFor = (call: ToolCall) => ports.standInFor?.(call) ?? tools.get(call.name);
  const messages: TurnMessage[] = [];
  const usage: Usage = { promptTokens: 0, completionTokens: 0 };

  for (let step = 0; step < MAX_STEPS; step++) {
    const { content, toolCalls, finishReason, thinking } = yield* ask(
      ports,
      { ...turn, messages: [...turn.messages, ...messages] },
      usage,
    );
    const answer: TurnMessage = {
      role: 'assistant',
      content,
      ...(toolCalls.length > 0 && { toolCalls, ...(thinking && { thinking }) }),
    };
    messages.push(answer);
    yield { type: 'message', message: answer };

    const clientCalls = toolCalls.filter((call) => toolFor(call) && !toolFor(call)?.run);
    for (const call of toolCalls.filter((call) => !clientCalls.includes(call))) {
      const run = toolFor(call)?.run;
      if (run) yield { type: 'tool', call };
      const output = run ? await run(call.args, turn.signal) : `Error: there is no tool named ${call.name}.`;
      const message: TurnMessage = { role: 'tool', content: output, callId: call.id, name: call.name };
      messages.push(message);
      yield { type: 'message', message };
    }

    if (toolCalls.length === 0 || clientCalls.length > 0) {
      const said = messages.filter((message) => message.role === 'assistant' && message.content !== '');
      const text = said.map((message) => message.content).join('\n\n');
      yield { type: 'end', result: { messages, text, clientCalls, usage, finishReason } };
      return;
    }
  }
  throw new ModelError(`The model was still calling tools after ${MAX_STEPS} steps.`);
}

/** Runs a turn whose caller does not stream. */
export async function completeTurn(ports: TurnPorts, turn: Turn): Promise<TurnResult> {
  for await (const event of runTurn(ports, turn)) if (event.type === 'end') return event.result;
  throw new Error('A turn ended without a result.');
}

async function* ask(
  { model, clock }: TurnPorts,
  turn: Turn,
  usage: Usage,
): AsyncGenerator<TurnEvent, { content: string; toolCalls: ToolCall[]; finishReason: string; thinking?: Thinking }> {
  turn.signal.throwIfAborted();
  const tools = (turn.tools ?? []).map(({ name, description, parameters }) => ({ name, description, parameters }));
  const silence = deadline(clock, MAX_SILENCE_MS, () => new ModelError('The model stopped answering.'), turn.signal);
  const request = { engine: turn.engine, model: turn.model, messages: turn.messages, tools, signal: silence.signal };
  const toolCalls: ToolCall[] = [];
  let content = '';
  let finishReason = 'stop';
  let thinking: Thinking | undefined;
  try {
    for await (const event of model.answer(request)) {
      silence.signal.throwIfAborted();
      silence.restart();
      if (event.type === 'tool_call') {
        toolCalls.push(event.call);
      } else if (event.type === 'usage') {
        usage.promptTokens += event.usage.promptTokens;
        usage.completionTokens += event.usage.completionTokens;
      } else if (event.type === 'finish') {
        ({ reason: finishReason, thinking } = event);
      } else if (event.text !== '') {
        content += event.text;
        if (content.length > MAX_ANSWER_CHARACTERS) throw new ModelError("The model's answer is too long.");
        yield event;
      }
    }
  } finally {
    silence.end();
  }
  return { content, toolCalls, finishReason, thinking };
}
