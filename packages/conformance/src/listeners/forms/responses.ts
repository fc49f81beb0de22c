import { Arrivals } from '../arrivals.ts';
import type { Prompt, PromptMessage } from '../prompt.ts';
import { chatCompletions } from './chat-completions.ts';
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

/** A response as the provider keeps it, so that a later request can name it or its items and not repeat them. */
interface Stored {
  id: string;
  /** All that the model had heard, but for the instructions, which hold for one response. */
  history: PromptMessage[];
  output: Fields[];
}

/** OpenAI's Responses API. */
export function responsesForm(closed: AbortSignal): ChatForm {
  const stored = new Arrivals<Stored>(closed);

  function respond({ chunks, text, calls, tokens }: Said, { model, messages, raw }: Prompt) {
    const status = 'completed';
    const content = [{ type: 'output_text', text, annotations: [], logprobs: [] }];
    const output: Fields[] = [
      ...(chunks.length > 0 ? [{ type: 'message', id: freshId('msg_'), status, role: 'assistant', content }] : []),
      ...calls.map(({ name, json }) => ({
        type: 'function_call',
        id: freshId('fc_'),
        status,
        call_id: freshId('call_'),
        name,
        arguments: json,
      })),
    ];
    const kept = { id: freshId('resp_'), history: messages.slice(raw.instructions ? 1 : 0), output };
    stored.add(kept, 2 * JSON.stringify(kept).length);
    const usage = {
      input_tokens: tokens.input,
      input_tokens_details: { cached_tokens: 0 },
      output_tokens: tokens.output,
      output_tokens_details: { reasoning_tokens: 0 },
      total_tokens: tokens.input + tokens.output,
    };
    const { instructions = null, tools = [], tool_choice = 'auto', parallel_tool_calls = true, metadata = {} } = raw;
    const settings = { instructions, tools, tool_choice, parallel_tool_calls, metadata, temperature: 1, top_p: 1 };
    const head = { id: kept.id, object: 'response', created_at: Math.floor(Date.now() / 1000), model };
    return { ...head, status, error: null, incomplete_details: null, ...settings, output, usage };
  }

  return {
    path: /\/responses$/,
    streamType: 'text/event-stream',
    error: chatCompletions.error,
    whole: respond,

    read({ stream, instructions, input, previous_response_id: previousId, tools }) {
      const previous = stored.entries.findLast(({ id }) => id === previousId);
      if (previousId && !previous) return 'There is no response with that previous_response_id.';
      const given = typeof input === 'string' ? [{ role: 'user', content: input }] : records(input);
      const items = given.map((item) => {
        const isReference = item.type === 'item_reference' || (!item.type && !item.role && item.id);
        return isReference ? stored.entries.flatMap(({ output }) => output).find(({ id }) => id === item.id) : item;
      });
      if (items.includes(undefined)) return 'There is no item with the id of an item_reference.';
      return {
        stream: stream === true,
        messages: [
          ...(instructions ? [toMessage('system', instructions)] : []),
          ...(previous?.history ?? []),
          ...records([...(previous?.output ?? []), ...items]).flatMap(readItem),
        ],
        tools: records(tools).map((tool) => toTool(tool, tool.parameters)),
      };
    },

    streamed(said, prompt) {
      const response = respond(said, prompt);
      const begun = { ...response, status: 'in_progress', output: [], usage: null };
      const events = [
        { type: 'response.created', response: begun },
        { type: 'response.in_progress', response: begun },
        ...response.output.flatMap((item, index) => eventsOf(item, index, said.chunks)),
        { type: 'response.completed', response },
      ];
      return namedEvents(events.map((event, sequence_number) => ({ ...event, sequence_number })));
    },
  };
}

function readItem(item: Fields): PromptMessage[] {
  const { type = 'message', call_id } = item;
  if (type === 'function_call') return [toMessage('assistant', '', [toCall(call_id, item.name, item.arguments)])];
  if (type === 'function_call_output') return [{ ...toMessage('tool', item.output), toolCallId: string(call_id) }];
  return type === 'message' ? [toMessage(item.role, item.content)] : [];
}

function eventsOf(item: Fields, output_index: number, chunks: string[]): { type: string }[] {
  const [part] = records(item.content);
  const event = (name: string, fields: object) => ({ type: `response.${name}`, output_index, ...fields });
  const within = (name: string, fields: object) =>
    event(name, { item_id: item.id, ...(part && { content_index: 0 }), ...fields });
  const growth = part
    ? [
        within('content_part.added', { part: { ...part, text: '' } }),
        ...chunks.map((delta) => within('output_text.delta', { delta, logprobs: [] })),
        within('output_text.done', { text: part.text, logprobs: [] }),
        within('content_part.done', { part }),
      ]
    : [
        within('function_call_arguments.delta', { delta: item.arguments }),
        within('function_call_arguments.done', { name: item.name, arguments: item.arguments }),
      ];
  const empty = { ...item, status: 'in_progress', ...(part ? { content: [] } : { arguments: '' }) };
  return [event('output_item.added', { item: empty }), ...growth, event('output_item.done', { item })];
}
