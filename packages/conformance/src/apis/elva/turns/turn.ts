import { isObject } from '../../../contract/json.ts';
import type { Exchange } from '../../../engine/exchange.ts';
import type { Reply, SendMessageRequest } from '../../../generated/elva/types.gen.ts';
import type { Blame, Conversation } from '../model/conversation.ts';
import { streams, turns } from '../rules.ts';
import type { ElvaTrial } from '../types.ts';
import { judgeStream } from './stream.ts';
import { judgeWholeReply, type Said } from './whole-reply.ts';

export const turnRules = [
  turns.replies,
  turns.joined,
  turns.stored,
  turns.usage,
  streams.onRequest,
  streams.events,
  streams.terminal,
  streams.newMessage,
  streams.stored,
  streams.completes,
];

/** Takes a turn that must succeed, judges its answer, and adds it to the model. */
export async function takeTurn(t: ElvaTrial, conversation: Conversation, body: SendMessageRequest): Promise<Said> {
  return recordTurn(t, conversation, await t.ok('sendMessage', { ...conversation.at, body }));
}

/** Judges the answer of a turn that was accepted, and adds the turn to the model. */
export function recordTurn(t: ElvaTrial, conversation: Conversation, exchange: Exchange): Said {
  const { message, stream = false } = exchange.call.body as SendMessageRequest;
  const said = judgeAnswer(t, exchange);
  if (stream) {
    const problem = { message: 'The stream ended with an error.', received: said.error };
    t.check(streams.completes, said.error === undefined, problem);
  }
  const blame: Blame = { rule: exchange.events ? streams.stored : turns.stored, operation: 'sendMessage' };
  conversation.last = blame;
  conversation.entries.push({ ...blame, role: 'user', parts: [message] });
  if (said.parts?.length) conversation.entries.push({ ...blame, role: 'assistant', parts: said.parts });
  if (said.tools?.length) conversation.ranTools = true;
  // What is kept of a turn that failed is open.
  if (!said.parts || said.error !== undefined) conversation.doubted = true;
  return said;
}

export function judgeAnswer(t: ElvaTrial, exchange: Exchange): Said {
  const { stream = false } = exchange.call.body as SendMessageRequest;
  t.check(streams.onRequest, stream === (exchange.events !== undefined), {
    message: stream ? 'A stream was asked for, and none came.' : 'A stream came, and none was asked for.',
    received: exchange.mediaType,
  });
  const said = exchange.events ? judgeStream(t, exchange) : judgeWholeReply(t, exchange.body as Reply);
  if (isObject(said.usage)) {
    const { promptTokens = 0, completionTokens = 0, totalTokens = Number.POSITIVE_INFINITY } = said.usage;
    if ([promptTokens, completionTokens, totalTokens].every((count) => typeof count === 'number')) {
      const sound = Math.min(promptTokens, completionTokens) >= 0 && totalTokens >= promptTokens + completionTokens;
      t.check(turns.usage, sound, { message: 'The token counts do not add up.', received: said.usage });
    }
  }
  return said;
}
