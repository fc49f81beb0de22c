import { defineRule, fc, maybe, optional, values } from '../../../packs/authoring.ts';
import { nothingElse } from '../states.ts';
import { anyActor, type Context, madeActor, messageAt } from '../things.ts';
import {
  type Conversation,
  expectedMessage,
  type Message,
  type Model,
  messageRules,
  nextPosition,
  readMessages,
  slot,
  write,
} from './model.ts';

const [adding, removing, generating] = [
  'addConversationMessage',
  'removeConversationMessage',
  'generateConversationMessage',
] as const;

const appended = defineRule({
  id: 'soat/messages/append-after-highest',
  harm: 'data',
  promise: 'Without a position, a message goes at the highest position plus one, or at 0 if it is the first.',
  operation: adding,
});

const inserted = defineRule({
  id: 'soat/messages/insert-at-position',
  harm: 'data',
  promise: 'A message goes at the given position, and the others stay, in their order.',
  operation: adding,
});

function checkPosition(t: Context, conversation: Conversation, given: number | undefined, { position }: Message) {
  const next = nextPosition(conversation);
  if (next === undefined || conversation.doubted.has('messages')) return;
  // A position past the end may be kept, or brought in to the end.
  const [rule, message, expected] =
    given === undefined
      ? [appended, 'The message was not appended after the highest position.', optional(next)]
      : [inserted, 'The message is not at the given position.', given > next && position === next ? next : given];
  t.expect.soft({ position }, rule, message).toMatchObject({ position: expected });
}

export const add = defineRule({
  id: 'soat/messages/add-as-given',
  harm: 'data',
  promise: 'A new message has the given text, role, actor and metadata.',
  operation: adding,
  given: {
    slot,
    text: maybe(values.message),
    role: maybe(fc.constantFrom('user', 'assistant', 'system')),
    actor: maybe(fc.constantFrom('first', 'second')),
    metadata: maybe(values.jsonMap),
    position: maybe(fc.constantFrom<number>(0, 1, 2, 3, 10)),
  },
  also: [appended, inserted, 'values/keys-kept', 'values/text-kept', ...messageRules],
  async check(t, { slot, text: content = 'Hello', role = 'user', actor, metadata, position }, model: Model) {
    const tenant = model.slots[slot]?.at.tenant;
    if (tenant === undefined) return;
    const actorId = actor && (await (actor === 'first' ? anyActor : madeActor)(t, tenant));
    const body = { message: content, role, actor_id: actorId, metadata, position };
    await write(t, model, slot, [adding, { body }], async (conversation, request) => {
      const { state, record, messages } = conversation;
      const next = nextPosition(conversation);
      const isTaken = position !== undefined && messages.some((message) => message.position === position);
      // The vendor does not say that a closed conversation takes messages, nor what a taken or distant position does.
      const anyRefusal = state === 'closed' || isTaken || (position ?? 0) > (next ?? 0);
      const call = t.send(adding, { ...request, anyRefusal });
      const { ok, body: added } = await (anyRefusal ? call.response() : call.success());
      if (!ok) return;
      await t.through(['message', 'none', adding, 'listed'], async () => {
        const id = { document_id: t.present(added.document_id, 'document_id') };
        // With no actor given, the conversation's own may stand in.
        const author = actorId ?? (record.actor_id ? undefined : null);
        const expected = expectedMessage({ ...id, role, content, metadata, actor_id: author, agent_id: null });
        const isRight = t.expect.soft(added, 'The new message is not as it was given.').toEqual(expected);
        checkPosition(t, conversation, position, added);

        // What was answered wrongly may have been stored either way.
        const placed = isRight
          ? { ...added, metadata: metadata ? added.metadata : null }
          : { ...id, position: added.position };
        messages.push(placed);
        if (position !== undefined && position < (next ?? Number.POSITIVE_INFINITY))
          return readMessages(t, conversation, [adding, inserted], { placed });
        const read = () => readMessages(t, conversation, [adding]);
        await (isRight ? t.part('messages', read) : t.aside(read));
      });
    });
  },
});

export const removeMessage = defineRule({
  id: 'soat/messages/remove-one',
  harm: 'data',
  promise: 'Removing a message removes that one for good, and the others stay, in their order.',
  operation: removing,
  given: { slot, index: fc.nat(3), again: maybe(fc.constant(true)) },
  also: messageRules,
  async check(t, { slot, index, again }, model: Model): Promise<void> {
    const conversation = model.slots[slot];
    const message = conversation?.messages[index % conversation.messages.length];
    if (!conversation || !message) return;
    await write(t, model, slot, [removing, messageAt(conversation, message.document_id ?? '')], async (_, request) => {
      const anyRefusal = conversation.state === 'closed';
      const { ok, status } = await t.send(removing, { ...request, anyRefusal }).response();
      if (anyRefusal && !ok && status !== 404) return;
      if (!t.verify(ok, `A listed message could not be removed: ${status}.`)) t.stop();
      conversation.messages = conversation.messages.filter((other) => other !== message);
      conversation.removed.push(message);
      await t.through(['message', 'listed', removing, 'removed'], () =>
        readMessages(t, conversation, [removing, removeMessage], {}),
      );
      if (!again || conversation.doubted.has('messages')) return;
      await t.through(['message', 'removed', removing], () =>
        t.expect.soft(t.send(removing, request), 'a removed message', { cause: 'twice' }).toBeRefused(404),
      );
    });
  },
});

export const removeThroughOther = defineRule({
  id: 'soat/messages/right-parent-only',
  harm: 'access',
  promise: 'A message cannot be removed through another conversation.',
  operation: removing,
  given: { slot, other: fc.constantFrom<number>(1, 0) },
  async check(t, { slot, other }, model: Model) {
    const [right, wrong] = [model.slots[slot], model.slots[other]];
    const id = right?.messages[0]?.document_id;
    if (!id || !wrong || slot === other || [right.state, wrong.state].includes('deleted')) return;
    const call = t.send(removing, { ...messageAt(wrong, id), anyRefusal: wrong.state === 'closed' });
    model.lastWrite = removing;
    // Which of the two lost a message, if either did, is anyone's guess.
    if (!(await t.expect.soft(call, "another conversation's message").toBeRefused()))
      model.slots[slot] = model.slots[other] = undefined;
  },
});

const noStreaming = defineRule({
  id: 'soat/generate/stream-is-501',
  promise: 'stream: true is answered 501, and nothing is stored.',
  operation: generating,
});

export const generate = defineRule({
  id: 'soat/generate/stores-reply',
  harm: 'data',
  promise: "A completed generation appends one assistant message, with the agent's id and the reply as its content.",
  operation: generating,
  given: { slot, stream: maybe(fc.boolean()) },
  also: [noStreaming, ...messageRules],
  async check(t, { slot, stream }, model: Model): Promise<void> {
    const conversation = model.slots[slot];
    // A real model may refuse a prompt in which no user has the last word.
    if (conversation?.messages.at(-1)?.role !== 'user') return;
    const { at, state, doubted } = conversation;
    const agent = { agent_id: t.fixture('agentId', at.tenant) };
    await write(
      t,
      model,
      slot,
      [generating, { body: { ...agent, stream: stream && state !== 'deleted' } }],
      async (_, request) => {
        const anyRefusal = state === 'closed';
        const call = t.send(generating, { ...request, anyRefusal });
        const answer = await (anyRefusal || stream ? call.response() : call.success());
        if (stream && !t.expect.soft(answer, 'stream: true', noStreaming).toBeRefused(...(anyRefusal ? [] : [501])))
          t.stop();
        const reply = answer.ok && answer.body.status === 'completed' && answer.body;
        if (reply) {
          const { content, message } = reply;
          const position = optional(doubted.has('messages') ? undefined : nextPosition(conversation));
          const expected = { role: optional('assistant'), ...agent, content, position };
          t.expect.soft(message, 'The message in the answer is not the reply.').toMatchObject(expected);
          t.present(message.document_id, 'document_id');
          conversation.messages.push({ ...message, metadata: undefined });
        }
        const rule = reply ? generate : stream ? noStreaming : nothingElse;
        await t.part('messages', () => readMessages(t, conversation, [generating, rule]));
      },
    );
  },
});
