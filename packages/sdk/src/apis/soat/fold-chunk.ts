import type { ChatCompletionChunk } from '../../generated/soat/public-types.ts';
import type { Reply } from '../../stream/reply-stream.ts';

/** SOAT promises no usage. A deployment that passes on its provider's chunks has it in OpenAI's shape. */
interface Chunk extends Partial<ChatCompletionChunk> {
  usage?: { prompt_tokens: number; completion_tokens: number; total_tokens: number } | null;
}

/** A content filter sends chunks without `choices` or `delta`. Both are filled in, so that the types hold. */
export function foldChunk(reply: Reply, chunk: Chunk): void {
  chunk.choices ??= [];
  const { choices, usage } = chunk;
  for (const choice of choices) choice.delta ??= {};
  const content = choices[0]?.delta.content;
  if (content) reply.text.add(content);
  if (usage) {
    reply.usage = {
      promptTokens: usage.prompt_tokens,
      completionTokens: usage.completion_tokens,
      totalTokens: usage.total_tokens,
    };
  }
}
