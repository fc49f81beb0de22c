import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { type Engine, ModelError, type ModelEvent, type ModelRequest, type Thinking } from '@turnwise/domain';
import { ProviderFailure, toModelError } from './provider-failure.ts';
import { providerFetch } from './provider-fetch.ts';
import { type LanguageModel, toSdkPrompt } from './provider-prompt.ts';
import { type ReasoningDelta, ReasoningFields } from './reasoning-fields.ts';

type Remote = Extract<Engine, { kind: 'openai-compatible' }>;
type Stream = Awaited<ReturnType<LanguageModel['doStream']>>['stream'];

/** What is read of a streamed piece beside the SDK, which drops it. */
interface RawChunk {
  error?: { code?: unknown };
  choices?: { delta?: ReasoningDelta }[];
}

const PROVIDER = 'provider';
const FAILED_MIDWAY = 'The model failed while it was answering.';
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
      prompt: toSdkPrompt(messages, model),
      tools: tools.map(({ name, description, parameters = NO_ARGUMENTS }) => ({
        type: 'function',
        name,
        description,
        inputSchema: parameters,
      })),
      abortSignal: signal,
      includeRawChunks: true,
    });
    yield* eventsOf(stream, model);
  } catch (error) {
    signal.throwIfAborted();
    const causes = [error, (error as Error).cause];
    const known = causes.find((cause) => cause instanceof ModelError);
    if (known) throw known;
    // Only the words of the SDK's error are kept: its other properties hold the prompt.
    const failure =
      causes.find((cause) => cause instanceof ProviderFailure) ??
      new ProviderFailure(
        'The model provider could not be reached, or broke off.',
        causes.map(wordsOf).join(' ').trim(),
      );
    throw toModelError(failure, secretsOf(engine));
  }
}

async function* eventsOf(stream: Stream, model: string): AsyncGenerator<ModelEvent> {
  const reasoning = new ReasoningFields();
  const signatures: NonNullable<Thinking['signatures']> = [];
  for await (const part of stream) {
    if (part.type === 'raw') {
      const { error, choices } = (part.rawValue ?? {}) as RawChunk;
      if (error) throw new ProviderFailure(FAILED_MIDWAY, JSON.stringify(error), Number(error.code));
      reasoning.add(choices?.[0]?.delta ?? {});
    }
    if (part.type === 'error') throw new ProviderFailure(FAILED_MIDWAY, wordsOf(part.error));
    if (part.type === 'text-delta') yield { type: 'text', text: part.delta };
    // A model that is thinking, or writing a tool's arguments, has not gone silent.
    if (part.type === 'reasoning-delta' || part.type === 'tool-input-delta') yield { type: 'text', text: '' };
    if (part.type === 'tool-call') {
      const signature = part.providerMetadata?.[PROVIDER]?.thoughtSignature;
      if (typeof signature === 'string') signatures.push({ callId: part.toolCallId, signature });
      yield { type: 'tool_call', call: { id: part.toolCallId, name: part.toolName, args: parseArguments(part.input) } };
    }
    if (part.type === 'finish') {
      const reason = part.finishReason.raw;
      if (!reason || reason === 'error') throw new ModelError("The model's answer was cut short.");
      const { inputTokens, outputTokens } = part.usage;
      yield {
        type: 'usage',
        usage: { promptTokens: inputTokens.total ?? 0, completionTokens: outputTokens.total ?? 0 },
      };
      const { fields } = reasoning;
      const hasThought = signatures.length > 0 || Object.keys(fields).length > 0;
      yield { type: 'finish', reason, ...(hasThought && { thinking: { model, fields, signatures } }) };
    }
  }
}

/** A failure to connect to a name with several addresses has a code and no message. */
const wordsOf = (error: unknown): string =>
  error instanceof Error ? error.message || String((error as NodeJS.ErrnoException).code) : '';

function secretsOf({ baseUrl, apiKey = '' }: Remote): string[] {
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
  return [apiKey, url?.password ?? '', ...(url?.searchParams.values() ?? [])];
}

/** Each client builds schemas of its own, which take more memory than all else that a stream needs. */
function clientFor({ baseUrl, apiKey }: Remote, model: string): LanguageModel {
  const key = JSON.stringify([baseUrl, apiKey, model]);
  const known = clients.get(key);
  if (known) return known;
  const settings = { name: PROVIDER, baseURL: baseUrl, apiKey, includeUsage: true, fetch: providerFetch };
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
