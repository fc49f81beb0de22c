import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { type Engine, ModelError, type ModelEvent, type ModelRequest, type PromptMessage } from '@turnwise/domain';

type LanguageModel = ReturnType<ReturnType<typeof createOpenAICompatible>['chatModel']>;
type SdkMessage = Parameters<LanguageModel['doStream']>[0]['prompt'][number];

const NO_ARGUMENTS: Record<string, unknown> = { type: 'object', properties: {} };

/**
 * One streamed answer, through the AI SDK's provider for OpenAI-compatible endpoints. The provider is called directly:
 * the SDK's `streamText` would add retries and a tool loop, and the agent loop decides on both.
 */
export async function* askOpenAiCompatible(
  { baseUrl, apiKey }: Extract<Engine, { kind: 'openai-compatible' }>,
  { model, messages, tools, signal }: ModelRequest,
): AsyncGenerator<ModelEvent> {
  const provider = createOpenAICompatible({
    name: 'provider',
    baseURL: baseUrl,
    apiKey,
    includeUsage: true,
    // The operator vouched for this address, but not for one that it redirects to.
    fetch: (input, init) => fetch(input, { ...init, redirect: 'manual' }),
  });
  try {
    const { stream } = await provider.chatModel(model).doStream({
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
    if (error instanceof ModelError) throw error;
    // The SDK's error is left behind on purpose: it holds the prompt, and a provider may quote the key.
    const { statusCode = 200 } = error as { statusCode?: number };
    const what = statusCode < 300 ? 'could not be reached, or broke off' : `answered with status ${statusCode}`;
    throw new ModelError(`The model provider ${what}.`);
  }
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
