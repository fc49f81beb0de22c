import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { type Engine, ModelError, type ModelEvent, type ModelRequest, type PromptMessage } from '@turnwise/domain';
import { providerFetch } from './provider-fetch.ts';

type LanguageModel = ReturnType<ReturnType<typeof createOpenAICompatible>['chatModel']>;
type Remote = Extract<Engine, { kind: 'openai-compatible' }>;
type SdkMessage = Parameters<LanguageModel['doStream']>[0]['prompt'][number];

const NO_ARGUMENTS: Record<string, unknown> = { type: 'object', properties: {} };
const MAX_CLIENTS = 64;
const MAX_KEY_LENGTH = 10_000;

const clients = new Map<string, LanguageModel>();

/**
 * One streamed answer, through the AI SDK's provider for OpenAI-compatible endpoints. The provider is called directly:
 * the SDK's `streamText` would add retries and a tool loop, and the agent loop decides on both.
 */
export async function* askOpenAiCompatible(
  engine: Remote,
  { model, messages, tools, signal }: ModelRequest,
): AsyncGenerator<ModelEvent> {
  try {
    const { stream } = await clientFor(engine, model).doStream({
      prompt: messages.map(toSdkMessage),
      tools: tools.map(({ name, description, parameters = NO_ARGUMENTS }) => ({
        type: 'function',
        name,
        description,
        inputSchema: parameters,
      })),
      abortSignal: signal,
    });
    for await (const part of stream) {
      if (part.type === 'error') throw new ModelError('The model failed while it was answering.');
      if (part.type === 'text-delta') yield { type: 'text', text: part.delta };
      // A model that is thinking, or writing a tool's arguments, has not gone silent.
      if (part.type === 'reasoning-delta' || part.type === 'tool-input-delta') yield { type: 'text', text: '' };
      if (part.type === 'tool-call') {
        yield {
          type: 'tool_call',
          call: { id: part.toolCallId, name: part.toolName, args: parseArguments(part.input) },
        };
      }
      if (part.type === 'finish') {
        if (!part.finishReason.raw) throw new ModelError("The model's answer was cut short.");
        const { inputTokens, outputTokens } = part.usage;
        const usage = { promptTokens: inputTokens.total ?? 0, completionTokens: outputTokens.total ?? 0 };
        yield { type: 'usage', usage };
      }
    }
  } catch (error) {
    signal.throwIfAborted();
    const known = [error, (error as Error).cause].find((cause) => cause instanceof ModelError);
    if (known) throw known;
    // The SDK's error is left behind on purpose: it holds the prompt, and a provider may quote the key.
    throw new ModelError('The model provider could not be reached, or broke off.');
  }
}

/** Each client builds schemas of its own, which take more memory than all else that a stream needs. */
function clientFor({ baseUrl, apiKey }: Remote, model: string): LanguageModel {
  const key = JSON.stringify([baseUrl, apiKey, model]);
  const known = clients.get(key);
  if (known) return known;
  const settings = { name: 'provider', baseURL: baseUrl, apiKey, includeUsage: true, fetch: providerFetch };
  const client = createOpenAICompatible(settings).chatModel(model);
  // Callers choose the model's name, so there is no end to them.
  if (clients.size >= MAX_CLIENTS) clients.clear();
  if (key.length < MAX_KEY_LENGTH) clients.set(key, client);
  return client;
}

function parseArguments(json: string): Record<string, unknown> {
  try {
    const args: unknown = JSON.parse(json || '{}');
    if (typeof args === 'object' && args !== null && !Array.isArray(args)) return args as Record<string, unknown>;
  } catch {
    // Reported below, with the other wrong shapes.
  }
  throw new ModelError('The model called a tool with arguments that are not a JSON object.');
}

function toSdkMessage(message: PromptMessage): SdkMessage {
  const text = { type: 'text', text: message.content } as const;
  switch (message.role) {
    case 'system':
      return { role: 'system', content: message.content };
    case 'user':
      return { role: 'user', content: [text] };
    case 'assistant': {
      const calls = (message.toolCalls ?? []).map(
        ({ id, name, args }) => ({ type: 'tool-call', toolCallId: id, toolName: name, input: args }) as const,
      );
      return { role: 'assistant', content: [text, ...calls] };
    }
    case 'tool': {
      const output = { type: 'text', value: message.content } as const;
      return {
        role: 'tool',
        content: [{ type: 'tool-result', toolCallId: message.callId, toolName: message.name, output }],
      };
    }
  }
}
