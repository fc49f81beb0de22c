import { randomUUID } from 'node:crypto';
import type { ContentBlock } from '../../generated/domus/types.gen.ts';
import { fc, type JsonObject, maybe, values } from '../../packs/authoring.ts';
import { owner } from './callers.ts';
import { textBlock } from './contents.ts';
import { checkHistory, exactSequences, historyRules, onSend, ordered, shown } from './history.ts';
import { checkListed } from './list.ts';
import { type ChatTurn, type Conversation, command, hasTurn, modelOf, slot } from './model.ts';
import { type Answer, ask, call, dataOf, placeOf, refuses, sending, succeed } from './requests.ts';
import { type Context, insist, promisesOf } from './rule.ts';

const operation = 'sendChatMessage';
const pixel = 'data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==';

/** The vendor gives no shape for any block's content. None of these names a URL. */
function block(type: ContentBlock['type'], words: string, metadata?: JsonObject): ContentBlock {
  const contents = {
    text: words,
    image: { name: words, mime_type: 'image/gif', data: pixel },
    file: { name: words, mime_type: 'text/plain', size: 5, data: 'data:text/plain;base64,SGVsbG8=' },
    form: { title: words, values: metadata ?? { answer: words } },
    card: { title: words },
  };
  return { id: randomUUID(), type, content: contents[type], metadata };
}

const newTurn = onSend(
  'send/new-turn',
  'Each message starts a turn of its own, and has a higher sequence than those before it.',
);
export const replies = onSend('send/blocking-replies', "Blocking mode answers with the assistant's contents.");
export const streamOmits = onSend(
  'send/stream-omits-contents',
  'Stream mode answers without contents, whatever is_memory_mode says.',
);

type Sent = Pick<ChatTurn, 'via' | 'mark' | 'contents'>;

/** Holds a send's answer to its mode and to the turns before it, and notes the turn. */
export function noteTurn(t: Context, conversation: Conversation, sent: Sent, answer: Answer<typeof operation>) {
  const { conversation_id: place, turn_id: id, ui_message_id: messageId, contents: reply } = dataOf(t, answer);
  const elsewhere = { rule: send, expected: conversation.id, received: place };
  insist(t, place === conversation.id, 'The answer names another conversation.', elsewhere);
  const [running, sequence] = [sent.via === 'stream', exactSequences(answer)('ui_message_sequence')];
  const turn: ChatTurn = { ...sent, id, messageId, sequence, running, reply: running ? undefined : reply };

  const last = conversation.chat.findLast(({ via }) => via !== 'memory');
  const rises = !last || sent.via === 'memory' || (sequence > last.sequence && messageId !== last.messageId);
  const received = [last ?? [], turn].flat().map((one) => [one.id, one.messageId, shown(one.sequence)]);
  const isNew = rises && !hasTurn(conversation, id);
  insist(t, isNew, 'The turn, the message or its sequence is not new.', { rule: newTurn, received });

  const unanswered = sent.via === 'memory' ? { rule: 'responses/fields-present', cause: 'contents' } : replies;
  if (running) t.verify(reply === undefined, 'The answer has contents.', streamOmits, { received: reply });
  else t.verify(Array.isArray(reply) && reply.length > 0, 'The answer has no contents.', unanswered);
  conversation.chat.push(turn);
  conversation.title = undefined;
  return turn;
}

const contentTypes = onSend(
  'send/content-types',
  'A user may send images, files and forms, with content of any shape.',
  { severity: 'warning' },
);

export const blockKinds = fc.array(fc.constantFrom('text', 'image', 'file', 'form'), { minLength: 1, maxLength: 3 });

export const send = command({
  id: 'send/conversation',
  promise: 'A message goes to the conversation that it names, or to a new one if it names none.',
  operation,
  harm: 'data',
  also: [newTurn, replies, ordered, ...historyRules],
  given: {
    slot,
    text: maybe(values.message),
    kinds: maybe(blockKinds),
    metadata: maybe(values.jsonMap),
    /** As is_memory_mode. */
    memory: maybe(fc.boolean()),
    /** A new conversation is asked for with null, and not by leaving the id out. */
    viaNull: maybe(fc.boolean()),
  },
  async check(t, { slot, text = 'Hello', kinds = ['text' as const], metadata, memory, viaNull }, slots) {
    const [known, mark] = [slots[slot], t.unique()];
    const marked = values.withMark(mark, text);
    let contents = kinds.map((kind, at) => block(kind, at === 0 ? marked : text, metadata));
    // A conversation that memory mode starts may not be stored at all.
    const fields = { conversation_id: known?.id ?? (viaNull ? null : undefined), is_memory_mode: known && memory };

    /** The shapes are the suite's own, so a server may refuse them. The sequence then goes on with text. */
    async function deliver(): Promise<Answer<typeof operation>> {
      if (kinds.some((kind) => kind !== 'text')) {
        const answer = await call(t, sending(owner, contents, fields));
        if (t.expect.soft(answer, `the blocks ${kinds.join(', ')}`, contentTypes).toBeAccepted()) return answer;
        contents = [block('text', marked, metadata)];
      }
      return succeed(t, sending(owner, contents, fields));
    }

    await t.through(['conversation', known ? 'live' : 'none', operation, 'live'], () =>
      t.through(['turn', 'none', operation, 'completed'], async () => {
        const answer = await deliver();
        const id = dataOf(t, answer).conversation_id;
        const isNew = slots.every((other) => other?.id !== id);
        if (!known) insist(t, isNew, 'A message that names no conversation went to an earlier one.', { received: id });
        const conversation = known ?? modelOf(placeOf(owner, id));
        slots[slot] = conversation;
        noteTurn(t, conversation, { via: fields.is_memory_mode ? 'memory' : 'blocking', mark, contents }, answer);
        await t.part('history', () => checkHistory(t, conversation, operation));
      }),
    );
  },
});

export const sendCard = command({
  id: 'send/no-card',
  promise: 'A user may not send a card.',
  operation,
  also: [contentTypes],
  given: { slot, afterText: maybe(fc.boolean()) },
  async check(t, { slot, afterText }, { [slot]: conversation }) {
    if (!conversation) return;
    const contents = [...(afterText ? [textBlock('Hello')] : []), block('card', 'A card')];
    if (!(await refuses(t, conversation.sending(contents), 'a card', { about: 'card' }))) t.stop();
    await t.part('history', () => checkHistory(t, conversation, operation));
  },
});

/** Whether a voice or memory-mode turn has a title or suggestions is open. */
export const completed = (conversation?: Conversation) =>
  conversation?.chat.filter(({ via }) => via === 'blocking') ?? [];

const titling = 'generateChatConversationTitle';
const titleListed = promisesOf(titling)('title/listed', 'The list shows the generated title and emoji.', {
  severity: 'warning',
  splitFrom: ['domus/title/generated'],
});

export const title = command({
  id: 'title/generated',
  promise: 'The title is waited for.',
  operation: titling,
  also: [titleListed],
  given: { slot },
  async check(t, { slot }, { [slot]: conversation }) {
    if (!conversation || completed(conversation).length === 0) return;
    conversation.whole = undefined;
    await t.through(['conversation', 'live', titling], async () => {
      const { title, title_emoji } = await ask(t, conversation.titling());
      const row = t.verify(title.trim() !== '', 'The title is empty.') && (await checkListed(t, conversation));
      if (row)
        t.expect.soft(row, 'The list shows another title or emoji.', titleListed).toMatchObject({ title, title_emoji });
    });
  },
});

export const suggest = command({
  id: 'suggestions/waited-for',
  promise: 'The suggestions of a completed turn are waited for.',
  operation: 'getChatTurnSuggestions',
  fleeting: true,
  given: { slot },
  async check(t, { slot }, { [slot]: conversation }) {
    const turn = completed(conversation).at(-1);
    if (!conversation || !turn) return;
    // A server may store them with the reply.
    conversation.whole = undefined;
    await t.through(['turn', 'completed', 'getChatTurnSuggestions'], async () => {
      const read = async () => (await ask(t, conversation.suggesting(turn.id))).items;
      // A model may have nothing to suggest. Then it has nothing a moment later either.
      const late = (await read()).length > 0 ? [] : await t.sleep(300).then(read);
      t.verify(late.length === 0, 'The first answer was empty, and the next had the suggestions.', { received: late });
    });
  },
});
