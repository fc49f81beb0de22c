import type { SendMessageRequest } from '../../generated/elva/types.gen.ts';
import { type ConfigOf, isObject, type RuleResponse } from '../../packs/authoring.ts';
import { ofEvents, type Said, saidIn, turnAnswerRules } from './answers.ts';
import { type Context, type Conversation, rule } from './conversation.ts';

const operation = 'sendMessage';
export const fieldsPresent = 'responses/fields-present';

/** How long a turn that does not stream may take, and how long the suite waits for one. */
export const turnLimitMs = (config: ConfigOf<'elva'>): number => config.turnLimitMs ?? 120_000;
export const turnTimeoutMs = (config: ConfigOf<'elva'>): number => turnLimitMs(config) + 15_000;

export const replies = rule({
  id: 'elva/turns/replies',
  promise: 'A turn answers with what the model said.',
  operation,
});
const onRequest = rule({
  id: 'elva/streams/on-request',
  promise: 'The answer is an event stream if stream is true, and JSON otherwise.',
  operation,
});

/** Judges the answer of a turn that was meant to be accepted. One that was wrongly accepted would only echo that. */
export function checkAnswer(t: Context, answer: RuleResponse): Said {
  const { stream = false } = answer.request.body as SendMessageRequest;
  const wrong = stream ? 'A stream was asked for, and none came.' : 'A stream came, and none was asked for.';
  t.verify(stream === (answer.events !== undefined), wrong, onRequest, { received: answer.mediaType });
  if (answer.events) return saidIn(answer);
  const { message = {}, messages } = answer.body;
  const isSilent = isObject(message) && message.content === undefined && messages === undefined;
  const fields = t.verify(!isSilent, 'The answer has no reply.', replies) ? ['message', 'messages', 'usage'] : [];
  for (const cause of fields)
    t.verify(answer.body[cause] !== undefined, `The answer has no ${cause}.`, { rule: fieldsPresent, cause });
  return saidIn(answer);
}

export const stored = rule({
  id: 'elva/turns/stored',
  promise: "A turn appends the user's message and then the reply that it gave, once each.",
  operation,
  harm: 'data',
});
const streamStored = rule({
  id: 'elva/streams/stored',
  promise: "A streamed turn appends the user's message and then the text that was streamed, once each.",
  operation,
  harm: 'data',
});
const completes = rule({
  id: 'elva/streams/completes',
  promise: 'The stream of an ordinary turn ends with done.',
  ...ofEvents,
  mustRepeat: true,
});
export const turnRules = [replies, onRequest, streamStored, completes, ...turnAnswerRules];

/** Judges the answer of a turn that was accepted, and adds the turn to the model. */
export function recordTurn(t: Context, it: Conversation, answer: RuleResponse): Said {
  const { message, stream } = answer.request.body as SendMessageRequest;
  const said = checkAnswer(t, answer);
  const { parts, tools, error } = said;
  if (stream) t.verify(error === undefined, 'The stream ended with an error.', completes, { received: error });
  it.last = { rule: answer.events ? streamStored : stored, operation };
  it.entries.push({ blame: it.last, role: 'user', parts: [message], time: {} });
  if (parts?.length) it.entries.push({ blame: it.last, role: 'assistant', parts, time: {} });
  if (tools?.length) it.ranTools = true;
  // What is kept of a turn that failed is open.
  if (!parts || error !== undefined) it.doubted = true;
  return said;
}
