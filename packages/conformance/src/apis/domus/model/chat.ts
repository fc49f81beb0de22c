import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import type { JsonObject } from '../../../contract/json.ts';
import { commandsFor } from '../../../engine/machine.ts';
import { wire } from '../../../engine/shared-rules.ts';
import type { Answer } from '../../../engine/trial.ts';
import { args, jsonMap, text, withMark } from '../../../engine/values.ts';
import type { ContentBlock } from '../../../generated/domus/types.gen.ts';
import { owner } from '../callers.ts';
import { dataOf } from '../envelope.ts';
import { amended, sending, textBlock } from '../requests.ts';
import { chat, history } from '../rules.ts';
import { exactSequences, shown } from '../sequences.ts';
import type { Domus, DomusTrial } from '../types.ts';
import { checkHistory, historyRules } from './check-history.ts';
import { type ChatTurn, type Conversation, chatTurns, emptyConversation, isStored, type Model, slot } from './model.ts';

const command = commandsFor<Domus, Model>();

const kinds = ['text', 'image', 'file', 'form'] as const;
const pixel = 'data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==';

/** The vendor gives no shape for any block's content. None of these names a URL. */
function block(type: ContentBlock['type'], words: string, metadata?: JsonObject): ContentBlock {
  const content = {
    text: words,
    image: { name: words, mime_type: 'image/gif', data: pixel },
    file: { name: words, mime_type: 'text/plain', size: 5, data: 'data:text/plain;base64,SGVsbG8=' },
    form: { title: words, values: metadata ?? { answer: words } },
    card: { title: words },
  }[type];
  return { id: randomUUID(), type, content, metadata };
}

type Sent = Pick<ChatTurn, 'via' | 'mark' | 'contents'>;

/** Holds a send's answer to its mode and to the turns before it, and notes the turn. */
export function noteTurn(
  t: DomusTrial,
  conversation: Conversation,
  sent: Sent,
  answer: Answer<Domus, 'sendChatMessage'>,
): ChatTurn {
  const { conversation_id: place, turn_id: id, ui_message_id: messageId, contents: reply } = dataOf(t, answer);
  const elsewhere = { message: 'The answer names another conversation.', expected: conversation.id, received: place };
  if (!t.check(chat.conversation, place === conversation.id, elsewhere)) t.stop();
  const turn: ChatTurn = {
    ...sent,
    running: sent.via === 'stream',
    id,
    messageId,
    reply,
    sequence: exactSequences(answer)('ui_message_sequence'),
  };

  const last = chatTurns(conversation).findLast(isStored);
  const rises = !last || !isStored(turn) || (turn.sequence > last.sequence && messageId !== last.messageId);
  const isNew = t.check(chat.newTurn, rises && conversation.turns.every((other) => other.id !== id), {
    message: 'The turn, the message or its sequence is not new.',
    received: [last ?? [], turn].flat().map(({ id, messageId, sequence }) => [id, messageId, shown(sequence)]),
  });
  if (!isNew) t.stop();

  const replied = Array.isArray(reply) && reply.length > 0;
  if (sent.via === 'stream') {
    t.check(chat.streamOmits, reply === undefined, { message: 'The answer has contents.', received: reply });
    turn.reply = undefined;
  } else {
    const rule = sent.via === 'memory' ? wire.fieldsPresent : chat.blockingReplies;
    t.check(rule, replied, { message: 'The answer has no contents.', cause: rule.operation ? undefined : 'contents' });
  }
  conversation.turns.push(turn);
  conversation.title = undefined;
  return turn;
}

export const send = command({
  args: args(
    {
      slot,
      text,
      kinds: fc.array(fc.constantFrom(...kinds), { minLength: 1, maxLength: 3 }),
      metadata: jsonMap,
      /** As is_memory_mode. */
      memory: fc.boolean(),
      /** A new conversation is asked for with null, and not by leaving the id out. */
      viaNull: fc.boolean(),
    },
    'slot',
  ),
  weight: 3,
  rules: [chat.conversation, chat.newTurn, chat.blockingReplies, history.ordered, ...historyRules],
  async run(t, { slots }, { slot, text = 'Hello', kinds = ['text' as const], metadata, memory, viaNull }) {
    const known = slots[slot];
    const mark = t.mark();
    let contents = kinds.map((kind, at) => block(kind, at === 0 ? withMark(mark, text) : text, metadata));
    // A conversation that memory mode starts may not be stored at all.
    const fields = { is_memory_mode: known && memory };
    const request = () => sending(known ?? { id: viaNull ? null : undefined, as: owner }, contents, fields);

    /** The shapes are the suite's own, so a server may refuse them. The sequence then goes on with text. */
    async function deliver(): Promise<Answer<Domus, 'sendChatMessage'>> {
      if (kinds.some((kind) => kind !== 'text')) {
        const answer = await t.call(...request());
        const message = `sendChatMessage answered ${t.session.describe(answer)} to the blocks ${kinds.join(', ')}.`;
        if (t.check(chat.contentTypes, answer.ok, { message })) return answer;
        contents = [block('text', withMark(mark, text), metadata)];
      }
      return t.ok(...request());
    }

    await t.through(['conversation', known ? 'live' : 'none', 'sendChatMessage', 'live'], () =>
      t.through(['turn', 'none', 'sendChatMessage', 'completed'], async () => {
        const answer = await deliver();
        const id = dataOf(t, answer).conversation_id;
        const reused = { message: 'A message that names no conversation went to an earlier one.', received: id };
        if (!known && !t.check(chat.conversation, !slots.some((other) => other?.id === id), reused)) t.stop();
        const conversation = known ?? emptyConversation({ id, as: owner });
        slots[slot] = conversation;
        noteTurn(t, conversation, { via: fields.is_memory_mode ? 'memory' : 'blocking', mark, contents }, answer);
        await t.probe('history', () => checkHistory(t, conversation, 'sendChatMessage'));
      }),
    );
  },
});

export const sendCard = command({
  args: args({ slot, afterText: fc.boolean() }, 'slot'),
  rules: [chat.noCard, chat.contentTypes],
  async run(t, { slots }, { slot, afterText }) {
    const conversation = slots[slot];
    if (!conversation) return;
    const contents = [...(afterText ? [textBlock('Hello')] : []), block('card', 'A card')];
    const answer = await t.call(...amended(sending(conversation, contents), { about: 'card' }));
    if (!t.refused(chat.noCard, answer, 'a card')) t.stop();
    await t.probe('history', () => checkHistory(t, conversation, 'sendChatMessage'));
  },
});
