export interface ToolCall {
  id: string;
  name: string;
  args: Record<string, unknown>;
}

/** What a model thought before it called tools. No caller sees it, but its provider needs it back with the results. */
export interface Thinking {
  model: string;
  /** Fields of the provider's message, such as `reasoning_content`. */
  fields?: Record<string, unknown>;
  signatures?: { callId: string; signature: string }[];
}

export type PromptMessage =
  | { role: 'system' | 'user'; content: string }
  | { role: 'assistant'; content: string; toolCalls?: ToolCall[]; thinking?: Thinking }
  | { role: 'tool'; content: string; callId: string; name: string };

/** A tool as the model sees it. */
export interface ToolOffer {
  name: string;
  description?: string;
  /** The JSON Schema of its arguments. */
  parameters?: Record<string, unknown>;
}

export interface Usage {
  promptTokens: number;
  completionTokens: number;
}

/** One answer of the scripted engine: it waits, says its text, then fails or calls tools. */
export interface ScriptStep {
  delayMs?: number;
  text?: string;
  error?: string;
  toolCalls?: { name: string; args?: Record<string, unknown> }[];
}

/** The steps of a turn whose last user message contains `when`. Without `when`, of any turn. */
export interface ScriptRule {
  when?: string;
  steps: ScriptStep[];
}

/** Which engine answers, and how to reach it. */
export type Engine =
  { kind: 'scripted'; script?: ScriptRule[] } | { kind: 'openai-compatible'; baseUrl: string; apiKey?: string };

export interface ModelRequest {
  engine: Engine;
  model: string;
  messages: PromptMessage[];
  tools: ToolOffer[];
  signal: AbortSignal;
}

export type ModelEvent =
  | { type: 'text'; text: string }
  | { type: 'tool_call'; call: ToolCall }
  | { type: 'usage'; usage: Usage }
  /** `reason` is the provider's own word, such as `length`. An engine that gives none has stopped by itself. */
  | { type: 'finish'; reason: string; thinking?: Thinking };

/** A language model. */
export interface Model {
  /** One answer, as it is produced. Throws `ModelError`, or the reason of an aborted signal. */
  answer(request: ModelRequest): AsyncIterable<ModelEvent>;
}

/** A model that failed. The message is fit for an API's caller: it holds no address and no key. */
export class ModelError extends Error {
  override readonly name = 'ModelError';
  /** For the log alone: what the provider said, with its secrets blanked. */
  readonly detail: string | undefined;

  constructor(message: string, { detail }: { detail?: string } = {}) {
    super(message);
    this.detail = detail;
  }
}
