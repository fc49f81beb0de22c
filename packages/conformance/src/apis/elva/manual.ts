import type { AddManualMessageRequest, ManualMessageReceipt } from '../../generated/elva/types.gen.ts';
import { asWritten, fc, maybe, optional, type RuleResponse, values } from '../../packs/authoring.ts';
import { attributed, attributionOnly, defaultName } from './attribution.ts';
import { type Context, type Conversation, newConversation, rule, slot } from './conversation.ts';
import { changesNothing, checkRead, recordRefusal, write, writeRules } from './lifecycle.ts';

export const manual = rule({
  id: 'elva/manual/stored',
  promise: 'A manual message is appended as one admin turn, with an id of its own and no reply.',
  operation: 'addManualMessage',
  harm: 'data',
  given: {
    slot,
    text: maybe(values.textUpTo(5000)),
    username: maybe(fc.oneof(fc.constantFrom<string>('Dana', '  '), values.line(120))),
    metadata: maybe(values.jsonMap),
  },
  also: [attributed, attributionOnly, defaultName, ...writeRules],
  async check(t, { text = 'A note.', username, metadata, ...given }, { slots }) {
    const it = slots[given.slot];
    // The long walk marks the moves that only a disposable target gets.
    if (!it || ('bulk' in given && !t.config.disposable)) return;
    const body = { message: it.listened ? `${text} ${t.unique()}` : text, username, metadata };
    await write(t, it, 'addManualMessage', body, async () => {
      const call = t.api.addManualMessage({ ...it.at, body });
      const isBlank = username?.trim() === '';
      recordManual(t, it, await (isBlank ? t.expect(call, defaultName).toBeAccepted() : call.success()));
    });
  },
});

/** Judges the answer to a manual message that was accepted, and adds the message to the model. */
export function recordManual(t: Context, it: Conversation, answer: RuleResponse<ManualMessageReceipt>): void {
  const { message, username: given, metadata } = answer.request.body as AddManualMessageRequest;
  const { addedBy, messageId, timestamp } = answer.body;
  const [expected, named] = given?.trim() ? [given, attributed] : ['admin', defaultName];
  const failures = t.failures();
  const receipt = { addedBy: optional(asWritten('username', expected)) };
  t.expect.soft({ addedBy }, 'addedBy is not the username.', named).toEqual(receipt);
  // A wrong name is told once. From here on, the conversation must keep the name that was answered.
  const username = t.failures() > failures && typeof addedBy === 'string' ? addedBy : expected;
  if (typeof messageId === 'string') {
    const isNew = !it.messageIds.includes(messageId);
    t.verify(isNew, 'Two messages have one id.', manual, { received: messageId, cause: 'id' });
    it.messageIds.push(messageId);
  }
  it.last = { rule: manual, operation: 'addManualMessage' };
  const time = { written: timestamp };
  it.entries.push({ blame: it.last, role: 'admin', parts: [message], username, metadata, time });
}

/** A request that is refused must leave no trace in those that follow. */
export const badManual = rule({
  id: 'manual/refused',
  of: changesNothing,
  given: { slot },
  async check(t, given, { slots }) {
    const it = slots[given.slot];
    const invalid = { body: { message: '' }, invalid: true, about: 'bounds', location: 'body.message' };
    if (it) recordRefusal(it, await t.api.addManualMessage({ ...it.at, ...invalid }).response());
  },
});

/** An empty username is both blank and too short. If it is taken, it is taken as blank. */
export const emptyUsername = rule({
  id: 'manual/empty-username',
  of: defaultName,
  async check(t) {
    const it = await newConversation(t);
    const answer = await t.api.addManualMessage({ ...it.at, body: { message: 'A note.', username: '' } }).response();
    if (!answer.ok) return;
    recordManual(t, it, answer);
    await checkRead(t, it);
  },
});
