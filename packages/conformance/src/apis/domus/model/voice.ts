import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import type { JsonObject } from '../../../contract/json.ts';
import { like } from '../../../engine/expectation.ts';
import { commandsFor } from '../../../engine/machine.ts';
import { args, jsonMap, line, text, withMark } from '../../../engine/values.ts';
import type { MessageSegment, ModelMessage } from '../../../generated/domus/types.gen.ts';
import { owner } from '../callers.ts';
import { ask } from '../envelope.ts';
import { adding, amended, appending } from '../requests.ts';
import { voice } from '../rules.ts';
import { callSegment, hiddenText, resultSegment, said, textSegment } from '../segments.ts';
import type { Domus, DomusTrial } from '../types.ts';
import { checkRounds } from './check-rounds.ts';
import { type Conversation, emptyConversation, type Model, type Spoken, slot, voiceTurns } from './model.ts';

const command = commandsFor<Domus, Model>();

interface Content {
  text?: string;
  payload?: JsonObject;
}

/** One thing in a turn. A tool run is two messages, and `visible` is one whose result has modelVisibleData. */
type Part = 'user' | 'assistant' | 'segments' | 'tool' | 'visible';

function speak(t: DomusTrial, write: number, part: Part, { text = 'Hello', payload }: Content): Spoken[] {
  const mark = t.mark();
  const by = (role: Spoken['role'], ...segments: MessageSegment[]): Spoken => ({ role, segments, mark, write });
  const words = textSegment(withMark(mark, text));
  if (part === 'user' || part === 'assistant') return [by(part, words)];
  if (part === 'segments') return [by('assistant', words, textSegment('Second'), textSegment('Third'))];
  const content =
    part === 'tool'
      ? payload
      : { modelVisibleData: { ...payload, summary: `${t.mark()} ${text}` }, internal: hiddenText };
  return [by('assistant', callSegment(mark, payload)), by('tool', resultSegment(mark, content))];
}

const onWire = ({ role, segments }: Spoken): ModelMessage => ({ role, segments });

const shapes = {
  pair: ['user', 'assistant'],
  question: ['user'],
  segments: ['user', 'segments'],
  tool: ['user', 'tool', 'assistant'],
  visible: ['user', 'visible', 'assistant'],
} satisfies Record<string, Part[]>;

async function addTurn(
  t: DomusTrial,
  conversation: Conversation,
  messages: Spoken[],
  fields: JsonObject,
): Promise<void> {
  const data = await ask(t, adding(conversation, messages.map(onWire), fields));
  const { turn_id: id, message_ids: ids } = data;
  const rule = fields.is_new ? voice.creates : voice.addAnswers;
  if (!t.same(rule, like({ conversation_id: conversation.id }), data, 'The answer names another conversation.'))
    t.stop();
  const isNew = conversation.turns.every((turn) => turn.id !== id);
  if (!t.check(voice.addAnswers, isNew, { message: 'The turn is an earlier one.', received: id })) t.stop();

  // Tool messages may be stored as parts of the assistant's.
  const plain = messages.every(({ role }) => role !== 'tool');
  const earlier = voiceTurns(conversation).flatMap((turn) => turn.messages.map((message) => message.id));
  const fresh = new Set(ids.filter((messageId) => !earlier.includes(messageId)));
  const counted = plain ? ids.length === messages.length : ids.length > 0 && ids.length <= messages.length;
  const sound = t.check(voice.addAnswers, counted && fresh.size === ids.length, {
    message: `The answer has ${fresh.size} new ids for ${messages.length} messages.`,
    received: ids,
  });
  const named = sound && ids.length === messages.length;
  const stored = messages.map((message, at) => ({ ...message, id: named ? ids[at] : undefined }));
  conversation.turns.push({ via: 'voice', id, messages: stored });
}

export const add = command({
  args: args(
    {
      slot,
      shape: fc.constantFrom(...(Object.keys(shapes) as (keyof typeof shapes)[])),
      text,
      title: line(),
      payload: jsonMap,
      /** An existing conversation is named with `is_new: false`, and not by leaving that out. */
      viaFalse: fc.boolean(),
    },
    'slot',
  ),
  weight: 4,
  rules: [voice.creates, voice.addAnswers, voice.added, voice.exists, voice.count, voice.oldestFirst],
  async run(t, { slots }, { slot, shape = 'pair', viaFalse, title = 'Call', ...content }) {
    const known = slots[slot];
    const conversation = known ?? emptyConversation({ id: randomUUID(), as: owner });
    if (!known) conversation.title = withMark(t.mark(), title);
    const write = conversation.writes++;
    const messages = shapes[shape].flatMap((part) => speak(t, write, part, content));
    const fields = { is_new: known ? (viaFalse ? false : undefined) : true, title: conversation.title ?? 'turnwise' };
    await t.through(['conversation', known ? 'live' : 'none', 'addVoiceAgentMessagesLLMF', 'live'], () =>
      t.through(['turn', 'none', 'addVoiceAgentMessagesLLMF', 'completed'], async () => {
        await addTurn(t, conversation, messages, fields);
        slots[slot] = conversation;
        await t.probe('rounds', () => checkRounds(t, conversation, 'addVoiceAgentMessagesLLMF'));
      }),
    );
  },
});

const operation = 'updateVoiceAgentTurnMessagesLLMF';

export const append = command({
  args: args(
    {
      slot,
      part: fc.constantFrom<Part>('assistant', 'segments', 'tool', 'visible'),
      /** To the first voice turn, and not the last. */
      early: fc.boolean(),
      text,
      payload: jsonMap,
    },
    'slot',
  ),
  weight: 3,
  rules: [voice.appended],
  async run(t, { slots }, { slot, part = 'assistant', early, ...content }) {
    const conversation = slots[slot];
    const turn = conversation && voiceTurns(conversation).at(early ? 0 : -1);
    if (!conversation || !turn) return;
    await t.through(['turn', 'completed', operation], async () => {
      for (const message of speak(t, conversation.writes++, part, content)) {
        const data = await ask(t, appending(conversation, turn.id, onWire(message)));
        const expected = like({ conversation_id: conversation.id, turn_id: turn.id });
        t.same(voice.appended, expected, data, 'The answer names another turn or conversation.');
        turn.messages.push({ ...message, appended: true });
      }
      await t.probe('rounds', () => checkRounds(t, conversation, operation));
    });
  },
});

export const appendUser = command({
  args: args({ slot }, 'slot'),
  rules: [voice.noUserUpdate],
  async run(t, { slots }, { slot }) {
    const conversation = slots[slot];
    const turn = conversation && voiceTurns(conversation).at(-1);
    if (!conversation || !turn) return;
    const request = amended(appending(conversation, turn.id, said('user', 'Hello')), { about: 'user-role' });
    if (!t.refused(voice.noUserUpdate, await t.call(...request), "a user's message")) t.stop();
    await t.probe('rounds', () => checkRounds(t, conversation, operation));
  },
});
