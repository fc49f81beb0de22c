import type { JsonObject } from '../../../contract/json.ts';
import type { Exchange } from '../../../engine/exchange.ts';
import { asWritten, optional } from '../../../engine/expectation.ts';
import { requests } from '../../../engine/shared-rules.ts';
import type { AddManualMessageRequest, ManualMessageReceipt } from '../../../generated/elva/types.gen.ts';
import { conversations, manual, metadata as metadataRules } from '../rules.ts';
import type { ElvaOperation, ElvaTrial } from '../types.ts';
import type { Blame, Conversation } from './conversation.ts';
import { notEnded, readsAsLive } from './reads.ts';

export const manualRules = [manual.stored, manual.attributed, manual.attributionOnly, manual.defaultName];

export async function addManual(
  t: ElvaTrial,
  conversation: Conversation,
  body: AddManualMessageRequest,
): Promise<void> {
  const blank = body.username?.trim() === '';
  const call = { ...conversation.at, body };
  recordManual(t, conversation, await t.ok('addManualMessage', call, blank ? manual.defaultName : undefined));
}

/** Judges the answer to a manual message that was accepted, and adds the message to the model. */
export function recordManual(t: ElvaTrial, conversation: Conversation, exchange: Exchange): void {
  const { message, username: given, metadata } = exchange.call.body as AddManualMessageRequest;
  const { addedBy, messageId, timestamp } = exchange.body as ManualMessageReceipt;
  const username = given?.trim() ? given : 'admin';
  const rule = given === username ? manual.attributed : manual.defaultName;
  const expected = { addedBy: optional(asWritten('username', username)) };
  const found = t.violations.length;
  t.same(rule, expected, { addedBy }, 'addedBy is not the username.');
  // A wrong name is told once. From here on, the conversation must keep the name that was answered.
  const stored = t.violations.length > found && typeof addedBy === 'string' ? addedBy : username;
  if (typeof messageId === 'string') {
    const isNew = !conversation.messageIds.includes(messageId);
    t.check(manual.stored, isNew, { message: 'Two messages have one id.', received: messageId, cause: 'id' });
    conversation.messageIds.push(messageId);
  }
  const blame: Blame = { rule: manual.stored, operation: 'addManualMessage' };
  conversation.last = blame;
  conversation.entries.push({
    ...blame,
    role: 'admin',
    parts: [message],
    username: stored,
    metadata,
    writtenAt: timestamp,
  });
}

export function checkReplaced(t: ElvaTrial, conversation: Conversation, sent: JsonObject, answered: unknown): void {
  const empty = Object.keys(sent).length === 0;
  const expected = empty ? optional(sent) : asWritten('metadata', sent);
  t.same(metadataRules.replaced, expected, answered, 'The answer has other metadata than was sent.');
  conversation.last = { rule: metadataRules.noReply, operation: 'updateConversationMetadata' };
}

export async function end(t: ElvaTrial, conversation: Conversation): Promise<void> {
  // How a second end is answered is open.
  if (conversation.ended) await t.call('endConversation', { ...conversation.at, anyRefusal: true, about: 'twice' });
  else await t.ok('endConversation', conversation.at);
  conversation.ended = true;
  conversation.last = { rule: conversations.retained, operation: 'endConversation' };
}

/** Notes the answer to a request that had to be refused. The next read shows whether it changed anything. */
export function recordRefusal(conversation: Conversation, { ok, operation }: Exchange): void {
  if (ok) conversation.doubted = true;
  else conversation.last = { rule: requests.refusalChangesNothing, operation: operation.id as ElvaOperation };
}

export async function writeAfterEnd(
  t: ElvaTrial,
  conversation: Conversation,
  operation: ElvaOperation,
  body: object,
): Promise<void> {
  const exchange = await t.call(operation, { ...conversation.at, body, about: 'ended' });
  recordRefusal(conversation, exchange);
  if (exchange.ok) {
    // An end that was never stored lets every write through, and is one fault.
    const { value, exchanges } = await t.trail.aside(() => t.call('getConversation', conversation.at));
    const status = value.body?.status;
    if (value.ok && readsAsLive(status, conversation.liveStatus)) {
      t.trail.cite(exchanges);
      t.check(conversations.ends, false, { message: notEnded, expected: 'ended', received: status });
      return;
    }
  }
  t.refused(conversations.endedRefuses, exchange, 'a write to an ended conversation', [409]);
}
