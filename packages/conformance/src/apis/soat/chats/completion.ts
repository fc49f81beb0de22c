import { valueAt } from '../../../contract/json.ts';
import type { Call } from '../../../engine/exchange.ts';
import { like, optional } from '../../../engine/expectation.ts';
import { completions } from '../rules.ts';
import type { SoatTrial } from '../types.ts';

export type CompletionOperation = 'createChatCompletion' | 'createChatCompletionForChat';

/** A completion's text, and what its answer or its chunks say of it. */
export interface Completion {
  text: string;
  models: string[];
  finishReasons: string[];
}

const textsAt = (parts: unknown[], path: (string | number)[]): string[] =>
  parts
    .map((part) => valueAt(part, path))
    .filter((value): value is string => typeof value === 'string' && value !== '');

const described = (text: string, parts: unknown[]): Completion => ({
  text,
  models: textsAt(parts, ['model']),
  finishReasons: textsAt(parts, ['choices', 0, 'finish_reason']),
});

/** Whether a name is that of the model that was called. A server may put the provider or a version beside it. */
export const namesModel = (name: string, called: string): boolean => name.includes(called);

/** Runs a completion, whole or streamed as its body says, and holds the answer to its form. */
export async function complete(t: SoatTrial, operation: CompletionOperation, call: Call): Promise<Completion> {
  const { body, events, mediaType } = await t.ok(operation, call);
  if (valueAt(call.body, ['stream']) !== true) {
    if (!t.check(completions.answers, !events, { message: 'A stream came, though none was asked for.' })) t.stop();
    const message = t.present(t.present(body.choices, 'choices')[0]?.message, 'message');
    t.same(completions.answers, like({ role: optional('assistant') }), message, "The message is not the assistant's.");
    const [object = 'chat.completion'] = textsAt([body], ['object']);
    t.check(completions.described, object === 'chat.completion', {
      message: 'The object is not a chat completion.',
      expected: 'chat.completion',
      received: object,
      cause: 'object',
    });
    return described(t.present(message.content, 'content'), [body]);
  }

  const problem = {
    message: 'A stream was asked for, and none came.',
    expected: 'text/event-stream',
    received: mediaType,
  };
  if (!t.check(completions.streams, events !== undefined, problem)) t.stop();
  const lines = (events ?? []).map(({ data }) => data);
  const chunks = (events ?? []).filter(({ data }) => data !== '[DONE]');
  t.check(completions.streams, lines.length > 0 && lines.indexOf('[DONE]') === lines.length - 1, {
    message: lines.includes('[DONE]') ? 'More came after [DONE].' : 'The stream ended without [DONE].',
    expected: '[DONE]',
    received: lines.slice(-2),
  });
  const notJson = chunks.find(({ json }) => typeof json !== 'object' || json === null);
  if (
    !t.check(completions.streams, !notJson, {
      message: 'A chunk is not a JSON object.',
      received: notJson?.data,
      cause: 'chunk',
    })
  )
    t.stop();
  const parts = chunks.map(({ json }) => json);
  return described(textsAt(parts, ['choices', 0, 'delta', 'content']).join(''), parts);
}
