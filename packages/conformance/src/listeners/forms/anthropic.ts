import type { Prompt, PromptMessage } from '../prompt.ts';
import {
  type ChatForm,
  type Fields,
  freshId,
  namedEvents,
  records,
  type Said,
  string,
  toCall,
  toMessage,
  toTool,
} from './chat-form.ts';

/** Anthropic's Messages API. */
export const anthropicMessages: ChatForm = {
  // The messages of an OpenAI thread are another matter.
  path: /(?<!\/threads\/[^/]+)\/messages$/,
  streamType: 'text/event-stream',

  read: ({ stream, system, messages, tools }) => ({
    stream: stream === true,
    messages: [...(system ? [toMessage('system', system)] : []), ...records(messages).flatMap(readMessage)],
    tools: records(tools).map((tool) => toTool(tool, tool.input_schema)),
  }),

  whole: (said, prompt) => ({
    ...opening(said, prompt),
    content: blocksOf(said).map(({ block }) => block),
    ...ending(said),
  }),

  streamed(said, prompt) {
    const { usage, ...delta } = ending(said);
    const events = [
      { type: 'message_start', message: opening(said, prompt) },
      ...blocksOf(said).flatMap(({ block, empty, deltas }, index) => [
        { type: 'content_block_start', index, content_block: { ...block, ...empty } },
        ...deltas.map((piece) => ({ type: 'content_block_delta', index, delta: piece })),
        { type: 'content_block_stop', index },
      ]),
      { type: 'message_delta', delta, usage },
      { type: 'message_stop' },
    ];
    return namedEvents(events);
  },

  error: (status, message) => ({
    type: 'error',
    error: { type: status < 500 ? 'invalid_request_error' : 'api_error', message },
  }),
};

/** A tool's result is a block of the user's message here, and a message of its own in a `Prompt`. */
function readMessage({ role, content }: Fields): PromptMessage[] {
  const blocks = (type: string): Fields[] => records(content).filter((block) => block.type === type);
  const results = blocks('tool_result').map((block) => ({
    ...toMessage('tool', block.content),
    toolCallId: string(block.tool_use_id),
  }));
  const calls = blocks('tool_use').map(({ id, name, input }) => toCall(id, name, input));
  const message = toMessage(role, content, calls);
  return results.length > 0 && message.text === '' ? results : [...results, message];
}

function blocksOf({ chunks, text, calls }: Said): { block: object; empty: object; deltas: object[] }[] {
  const uses = calls.map(({ name, input, json }) => ({
    block: { type: 'tool_use', id: freshId('toolu_'), name, input },
    empty: { input: {} },
    deltas: [{ type: 'input_json_delta', partial_json: json }],
  }));
  const deltas = chunks.map((chunk) => ({ type: 'text_delta', text: chunk }));
  return chunks.length > 0 ? [{ block: { type: 'text', text }, empty: { text: '' }, deltas }, ...uses] : uses;
}

function opening({ tokens }: Said, { model }: Prompt): object {
  const unfinished = { content: [], stop_reason: null, stop_sequence: null };
  const usage = { input_tokens: tokens.input, output_tokens: 0 };
  return { id: freshId('msg_'), type: 'message', role: 'assistant', model, ...unfinished, usage };
}

function ending({ calls, tokens }: Said) {
  const usage = { input_tokens: tokens.input, output_tokens: tokens.output };
  return { stop_reason: calls.length > 0 ? 'tool_use' : 'end_turn', stop_sequence: null, usage };
}
