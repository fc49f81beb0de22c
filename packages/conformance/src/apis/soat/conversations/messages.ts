import fc from 'fast-check';
import { like, optional } from '../../../engine/expectation.ts';
import { written } from '../../../engine/shared-rules.ts';
import { args, jsonMap, text } from '../../../engine/values.ts';
import { generation, messages, paging, state } from '../rules.ts';
import { anyActor, madeActor, messageAt } from '../things.ts';
import type { SoatTrial } from '../types.ts';
import { command, slot } from './lifecycle.ts';
import { type Conversation, expectedMessage, nextPosition, onConversation } from './model.ts';
import { readBack, readMessages, toMessage } from './reads.ts';

const listRules = [state.readBack, state.deletedIsGone, messages.ordered, paging.total];

export const add = command({
  args: args(
    {
      slot,
      text,
      role: fc.constantFrom('user', 'assistant', 'system'),
      actor: fc.constantFrom('first', 'second'),
      metadata: jsonMap,
      position: fc.constantFrom<number>(0, 1, 2, 3, 10),
    },
    'slot',
  ),
  weight: 7,
  rules: [messages.added, messages.appended, messages.placed, written.keys, written.text, ...listRules],
  async run(t, model, { slot: at, text: content = 'Hello', role = 'user', actor, metadata, position }) {
    const conversation = model.slots[at];
    if (!conversation) return;
    const actorId = actor && (await (actor === 'first' ? anyActor : madeActor)(t, conversation.at.tenant));
    const body = { message: content, role, actor_id: actorId, metadata, position };
    const next = nextPosition(conversation);
    const occupied = conversation.messages.some((message) => message.position === position);
    // The vendor does not say that a closed conversation takes messages, nor what a taken or distant position does.
    const open = conversation.status === 'closed' || occupied || (position ?? 0) > (next ?? 0);

    await onConversation(t, conversation, ['addConversationMessage', { body }], async (call) => {
      const answer = await (open
        ? t.call('addConversationMessage', { ...call, anyRefusal: true })
        : t.ok('addConversationMessage', call));
      model.lastWrite = 'addConversationMessage';
      if (!answer.ok) return;
      await t.through(['message', 'none', 'addConversationMessage', 'listed'], async () => {
        const id = t.present(answer.body.document_id, 'document_id');
        // With no actor given, the conversation's own may stand in.
        const author = actorId ?? (conversation.actorId ? undefined : null);
        const wanted = expectedMessage({ id, role, content, metadata, actorId: author, agentId: null });
        const right = t.same(messages.added, wanted, answer.body, 'The new message is not as it was given.');
        checkPosition(t, conversation, position, answer.body.position);

        const message = { ...toMessage(answer.body), metadata: metadata ? answer.body.metadata : null };
        // What was answered wrongly may have been stored either way.
        conversation.messages.push(right ? message : { id, position: message.position });
        const placed = conversation.messages.at(-1);
        if (position !== undefined && position < (next ?? Number.POSITIVE_INFINITY)) {
          await readMessages(
            t,
            conversation,
            { rule: messages.placed, operation: 'addConversationMessage' },
            { placed },
          );
        } else if (right) {
          await t.probe('messages', () => readMessages(t, conversation, readBack('addConversationMessage')));
        } else {
          await t.trail.aside(() => readMessages(t, conversation, readBack('addConversationMessage')));
        }
      });
    });
  },
});

function checkPosition(t: SoatTrial, conversation: Conversation, given: number | undefined, position: unknown): void {
  const next = nextPosition(conversation);
  if (next === undefined || conversation.doubted.has('messages')) return;
  if (given === undefined) {
    t.same(
      messages.appended,
      like({ position: optional(next) }),
      { position },
      'The message was not appended after the highest position.',
    );
  } else {
    // A position past the end may be kept, or brought in to the end.
    const expected = given > next && position === next ? next : given;
    t.same(messages.placed, like({ position: expected }), { position }, 'The message is not at the given position.');
  }
}

export const removeMessage = command({
  args: args({ slot, index: fc.nat(3), again: fc.constant(true) }, 'slot', 'index'),
  weight: 4,
  rules: [messages.removed, ...listRules],
  async run(t, model, { slot: at, index, again }) {
    const conversation = model.slots[at];
    const message = conversation?.messages[index % conversation.messages.length];
    if (!conversation || !message) return;
    await onConversation(
      t,
      conversation,
      ['removeConversationMessage', messageAt(conversation, message.id)],
      async (call) => {
        const closed = conversation.status === 'closed';
        const { ok, status } = await t.call('removeConversationMessage', { ...call, anyRefusal: closed });
        model.lastWrite = 'removeConversationMessage';
        if (closed && !ok && status !== 404) return;
        if (!t.check(messages.removed, ok, { message: `A listed message could not be removed: ${status}.` })) t.stop();
        conversation.messages = conversation.messages.filter((other) => other !== message);
        conversation.removed.push(message);
        await t.through(['message', 'listed', 'removeConversationMessage', 'removed'], () =>
          readMessages(t, conversation, { rule: messages.removed, operation: 'removeConversationMessage' }, {}),
        );
        if (!again || conversation.doubted.has('messages')) return;
        await t.through(['message', 'removed', 'removeConversationMessage'], async () => {
          t.refused(
            messages.removed,
            await t.call('removeConversationMessage', call),
            'a removed message',
            [404],
            'twice',
          );
        });
      },
    );
  },
});

export const removeThroughOther = command({
  args: args({ slot, other: fc.constantFrom<number>(1, 0) }, 'slot', 'other'),
  rules: [messages.rightParent],
  async run(t, model, { slot: at, other }) {
    const [conversation, wrong] = [model.slots[at], model.slots[other]];
    const message = conversation?.messages[0];
    if (!conversation || !message || !wrong || at === other || conversation.deleted || wrong.deleted) return;
    const answer = await t.call('removeConversationMessage', {
      ...messageAt(wrong, message.id),
      anyRefusal: wrong.status === 'closed',
    });
    model.lastWrite = 'removeConversationMessage';
    // Which of the two lost a message, if either did, is anyone's guess.
    if (!t.refused(messages.rightParent, answer, "another conversation's message"))
      model.slots[at] = model.slots[other] = undefined;
  },
});

export const generate = command({
  args: args({ slot, stream: fc.boolean() }, 'slot'),
  rules: [generation.storesReply, generation.noStreaming, ...listRules],
  async run(t, model, { slot: at, stream }) {
    const conversation = model.slots[at];
    // A real model may refuse a prompt in which no user has the last word.
    if (conversation?.messages.at(-1)?.role !== 'user') return;
    const agentId = t.fixture('agentId', conversation.at.tenant);
    const operation = 'generateConversationMessage';
    await onConversation(
      t,
      conversation,
      [operation, { body: { agent_id: agentId, stream: stream && !conversation.deleted } }],
      async (call) => {
        const closed = conversation.status === 'closed';
        const answer = await (closed || stream
          ? t.call(operation, { ...call, anyRefusal: closed })
          : t.ok(operation, call));
        model.lastWrite = operation;
        if (stream) t.refused(generation.noStreaming, answer, 'stream: true', closed ? [] : [501]);
        if (stream && answer.ok) t.stop();
        let rule = stream ? generation.noStreaming : state.nothingElse;
        if (answer.ok && answer.body.status === 'completed') {
          const { content, message } = answer.body;
          const position = conversation.doubted.has('messages') ? undefined : nextPosition(conversation);
          const expected = like({
            role: optional('assistant'),
            agent_id: agentId,
            content,
            position: optional(position),
          });
          t.same(generation.storesReply, expected, message, 'The message in the answer is not the reply.');
          conversation.messages.push({
            ...toMessage(message),
            id: t.present(message.document_id, 'document_id'),
            metadata: undefined,
          });
          rule = generation.storesReply;
        }
        await t.probe('messages', () => readMessages(t, conversation, { rule, operation }));
      },
    );
  },
});
