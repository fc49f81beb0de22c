import { valueAt } from '../../../contract/json.ts';
import type { Call } from '../../../engine/exchange.ts';
import { like, optional } from '../../../engine/expectation.ts';
import { completions } from '../rules.ts';
import type { SoatTrial } from '../types.ts';

export type CompletionOperation = 'createChatCompletion' | 'createChatCompletionForChat';

/** Runs a completion, whole or streamed as its body says, and holds the answer to its form. Returns the text. */
export async function complete(t: SoatTrial, operation: CompletionOperation, call: Call): Promise<string> {
  const { body, events, mediaType } = await t.ok(operation, call);
  if (valueAt(call.body, ['stream']) !== true) {
    if (!t.check(completions.answers, !events, { message: 'A stream came, though none was asked for.' })) t.stop();
    const message = t.present(t.present(body.choices, 'choices')[0]?.message, 'message');
    t.same(completions.answers, like({ role: optional('assistant') }), message, "The message is not the assistant's.");
    return t.present(message.content, 'content');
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
  const deltas = chunks.map(({ json }) => valueAt(json, ['choices', 0, 'delta', 'content']));
  return deltas.filter((delta) => typeof delta === 'string').join('');
}
