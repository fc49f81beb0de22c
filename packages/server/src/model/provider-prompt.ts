import type { OpenAICompatibleProvider } from '@ai-sdk/openai-compatible';
import type { PromptMessage, Thinking } from '@turnwise/domain';

export type LanguageModel = ReturnType<OpenAICompatibleProvider['chatModel']>;
type SdkMessage = Parameters<LanguageModel['doStream']>[0]['prompt'][number];
type ProviderOptions = NonNullable<SdkMessage['providerOptions']>[string];
type Answer = Extract<PromptMessage, { role: 'assistant' }>;

// What these families need is read from their packages, @ai-sdk/deepseek and @ai-sdk/google.
const REFUSES_EARLIER_REASONING = /deepseek-(reasoner|r1)/i;
const NEEDS_REASONING_FIELD = /deepseek-(v4|flash|pro)/i;
const NEEDS_SIGNATURES = /(^|\/)gemini-(?![12]([.-]|$))/i;
/** Gemini takes this for the signature of a call that it did not make, such as a voice agent's. */
const NO_SIGNATURE = 'skip_thought_signature_validator';

/** A prompt as `model` takes it. Many chat templates, such as Qwen's, allow one system message, and only at the start. */
export function toSdkPrompt(messages: PromptMessage[], model: string): SdkMessage[] {
  const system = messages.flatMap(({ role, content }) => (role === 'system' ? [content] : []));
  const lastUser = messages.findLastIndex(({ role }) => role === 'user');

  const dialogue = messages.flatMap((message, at): SdkMessage[] => {
    const { role, content } = message;
    if (role === 'user') return [{ role, content: [{ type: 'text', text: content }] }];
    if (message.role === 'assistant') return [toSdkAnswer(message, model, at < lastUser)];
    if (message.role !== 'tool') return [];
    const output = { type: 'text', value: content } as const;
    return [
      { role: 'tool', content: [{ type: 'tool-result', toolCallId: message.callId, toolName: message.name, output }] },
    ];
  });
  return system.length > 0 ? [{ role: 'system', content: system.join('\n\n') }, ...dialogue] : dialogue;
}

function toSdkAnswer({ content, toolCalls = [], thinking }: Answer, model: string, isEarlierTurn: boolean): SdkMessage {
  // An agent may have been given another model since, to which these would be unknown fields or forged signatures.
  const { fields, signatures = [] }: Partial<Thinking> = thinking?.model === model ? thinking : {};
  const calls = toolCalls.map(({ id, name, args }, at) => {
    // Of calls that are made together, Gemini signs only the first.
    const signature = signatures.find(({ callId }) => callId === id)?.signature;
    const thoughtSignature = signature ?? (at === 0 && NEEDS_SIGNATURES.test(model) ? NO_SIGNATURE : undefined);
    const providerOptions = { google: { thoughtSignature } };
    return { type: 'tool-call', toolCallId: id, toolName: name, input: args, providerOptions } as const;
  });
  const openaiCompatible = {
    ...(NEEDS_REASONING_FIELD.test(model) && { reasoning_content: '' }),
    ...(!(isEarlierTurn && REFUSES_EARLIER_REASONING.test(model)) && (fields as ProviderOptions)),
  };
  return {
    role: 'assistant',
    content: [{ type: 'text', text: content }, ...calls],
    providerOptions: { openaiCompatible },
  };
}
