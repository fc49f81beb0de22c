import type { ModelMessage } from '../../generated/domus/types.gen.ts';
import { fc, type JsonObject, matches, maybe, values } from '../../packs/authoring.ts';
import { mentions, said, textSegment, toolRun } from './contents.ts';
import { type Conversation, command, hasTurn, modelOf, nothingElse, type Spoken, slot, spokenIn } from './model.ts';
import { ask, call, dataOf, placeOf, refuses } from './requests.ts';
import * as rounds from './rounds.ts';
import { type Context, insist } from './rule.ts';
import { creates } from './things.ts';

const [adding, updating] = ['addVoiceAgentMessagesLLMF', 'updateVoiceAgentTurnMessagesLLMF'] as const;

/** One thing in a turn. A tool run is two messages, and `visible` is one whose result has modelVisibleData. */
type Part = 'user' | 'assistant' | 'segments' | 'tool' | 'visible';

type Content = { text?: string; payload?: JsonObject };
const content = { text: maybe(values.message), payload: maybe(values.jsonMap) };

function speak(t: Context, conversation: Conversation, part: Part, { text = 'Hello', payload }: Content): Spoken[] {
  const mark = t.unique();
  const words = values.withMark(mark, text);
  const visible = { modelVisibleData: { ...payload, summary: `${t.unique()} ${text}` }, internal: rounds.hiddenText };
  const messages: Record<Part, ModelMessage[]> = {
    user: [said('user', words)],
    assistant: [said('assistant', words)],
    segments: [{ role: 'assistant', segments: [words, 'Second', 'Third'].map(textSegment) }],
    tool: toolRun(mark, payload, payload),
    visible: toolRun(mark, visible, payload),
  };
  return messages[part].map((message) => ({ ...message, mark, write: spokenIn(conversation).length }));
}

const onWire = ({ role, segments }: Spoken): ModelMessage => ({ role, segments });

const addingTo = ({ adding, title = 'turnwise' }: Conversation, messages: Spoken[], is_new?: boolean) =>
  adding(messages.map(onWire), { is_new, title });

const shapes = {
  pair: ['user', 'assistant'],
  question: ['user'],
  segments: ['user', 'segments'],
  tool: ['user', 'tool', 'assistant'],
  visible: ['user', 'visible', 'assistant'],
} satisfies Record<string, Part[]>;
export const turnShape = fc.constantFrom(...(Object.keys(shapes) as (keyof typeof shapes)[]));

async function addTurn(t: Context, conversation: Conversation, messages: Spoken[], is_new?: boolean): Promise<void> {
  const data = await ask(t, addingTo(conversation, messages, is_new));
  const { turn_id: id, message_ids: ids } = data;
  const named = t.expect.soft(data, 'The answer names another conversation.', is_new ? creates : undefined);
  if (!named.toMatchObject({ conversation_id: conversation.id })) t.stop();
  insist(t, !hasTurn(conversation, id), 'The turn is an earlier one.', { received: id });
  const fresh = new Set(ids.filter((one) => spokenIn(conversation).every((earlier) => earlier.id !== one))).size;
  // Tool messages may be stored as parts of the assistant's.
  const fewest = messages.some(({ role }) => role === 'tool') ? 1 : messages.length;
  const isSound = fresh === ids.length && fresh >= fewest && fresh <= messages.length;
  t.verify(isSound, `The answer has ${fresh} new ids for ${messages.length} messages.`, { received: ids });
  const known = isSound && fresh === messages.length ? ids : [];
  conversation.voice.push({ id, messages: messages.map((message, at) => ({ ...message, id: known[at] })) });
}

export const add = command({
  id: 'voice/add-returns-ids',
  promise: 'Add-messages answers with its conversation, a new turn and the ids of the stored messages.',
  operation: adding,
  also: [creates, rounds.added, rounds.exists, rounds.counted, rounds.oldestFirst],
  given: {
    slot,
    shape: maybe(turnShape),
    title: maybe(values.line()),
    /** An existing conversation is named with `is_new: false`, and not by leaving that out. */
    viaFalse: maybe(fc.boolean()),
    ...content,
  },
  async check(t, { slot, shape = 'pair', title = 'Call', viaFalse, ...given }, slots) {
    const known = slots[slot];
    const conversation = known ?? { ...modelOf(placeOf()), title: values.withMark(t.unique(), title) };
    const messages = shapes[shape].flatMap((part) => speak(t, conversation, part, given));
    await t.through(['conversation', known ? 'live' : 'none', adding, 'live'], () =>
      t.through(['turn', 'none', adding, 'completed'], async () => {
        await addTurn(t, conversation, messages, !known || (viaFalse ? false : undefined));
        slots[slot] = conversation;
        await t.part('rounds', () => rounds.checkRounds(t, conversation, adding));
      }),
    );
  },
});

/** Whether is_new is refused for a conversation that exists, or adds to it, is open. */
export const addAgain = command({
  id: 'voice/add-again',
  of: nothingElse,
  given: { slot },
  async check(t, { slot }, { [slot]: conversation }) {
    if (!conversation) return;
    const messages = shapes.pair.flatMap((part) => speak(t, conversation, part, {}));
    const isNew = (row: unknown) => messages.some(({ mark }) => mentions(row, mark));
    // The reads are steps only of this command's own finding.
    const read = () => t.aside(() => rounds.readRounds(t, conversation));
    const { value: before } = await read();
    const answer = await call(t, addingTo(conversation, messages, true), { about: 'created-again' });
    const { value: after, show } = await read();
    if (answer.ok && after.some(isNew)) conversation.voice.push({ id: dataOf(t, answer).turn_id, messages });
    const kept = answer.ok ? after.filter((row) => !isNew(row)) : after;
    if (!matches(before, kept)) show();
    if (!t.expect.soft(kept, 'The earlier messages have changed.', { operation: adding }).toEqual(before))
      conversation.doubted.add('rounds');
  },
});

export const append = command({
  id: 'voice/append',
  of: rounds.appends,
  given: {
    slot,
    part: maybe(fc.constantFrom<Part>('assistant', 'segments', 'tool', 'visible')),
    /** To the first voice turn, and not the last. */
    early: maybe(fc.boolean()),
    ...content,
  },
  async check(t, { slot, part = 'assistant', early, ...given }, { [slot]: conversation }) {
    const turn = conversation?.voice.at(early ? 0 : -1);
    if (!conversation || !turn) return;
    await t.through(['turn', 'completed', updating], async () => {
      for (const message of speak(t, conversation, part, given)) {
        const data = await ask(t, conversation.appending(turn.id, onWire(message)));
        const expected = { conversation_id: conversation.id, turn_id: turn.id };
        t.expect.soft(data, 'The answer names another turn or conversation.').toMatchObject(expected);
        turn.messages.push({ ...message, appended: true });
      }
      await t.part('rounds', () => rounds.checkRounds(t, conversation, updating));
    });
  },
});

export const appendUser = command({
  id: 'voice/update-no-user',
  promise: "Update refuses a user's message.",
  operation: updating,
  given: { slot },
  async check(t, { slot }, { [slot]: conversation }) {
    const turn = conversation?.voice.at(-1);
    if (!conversation || !turn) return;
    const request = conversation.appending(turn.id, said('user', 'Hello'));
    if (!(await refuses(t, request, "a user's message", { about: 'user-role' }))) t.stop();
    await t.part('rounds', () => rounds.checkRounds(t, conversation, updating));
  },
});

const defaultRounds = 5;

const sameRound = rounds.onUpdate(
  'voice/update-keeps-round',
  'A message that is appended to an earlier turn belongs to that round, and not to the last.',
  { severity: 'warning' },
);

/** Each turn starts with the user's one message, so it is one round however a server counts them. */
export const readLast = command({
  id: 'voice/last-rounds',
  promise: 'Get-messages returns the last rounds whole: as many as limit says, and 5 by default.',
  operation: 'getVoiceAgentMessages',
  also: [sameRound, rounds.counted],
  given: { slot, limit: maybe(fc.constantFrom<number>(1, 2, 3, defaultRounds + 1)) },
  async check(t, { slot, limit }, { [slot]: conversation }) {
    if (!conversation) return;
    const [page, { voice, chat, doubted }] = [await rounds.readRounds(t, conversation, limit ?? null), conversation];
    const isShown = (message?: Pick<Spoken, 'role' | 'mark'>) =>
      message !== undefined && rounds.indexIn(page, message) >= 0;
    if (chat.length > 0) {
      // Where a chat turn stands among the rounds is open, and so is whether it has a reply there.
      const asked = page.filter(({ role }) => role === 'user');
      const isMixed =
        chat.some(({ mark }) => mentions(asked, mark)) && voice.some(({ messages }) => isShown(messages[0]));
      if (limit === 1 && chat.every(({ via }) => via === 'blocking'))
        t.verify(!isMixed, 'A chat turn does not count as a round.', { received: asked });
    } else if (spokenIn(conversation).some(({ appended }) => appended)) {
      const isSplit = (messages: Spoken[]) => isShown(messages.find((one) => one.appended)) && !isShown(messages[0]);
      const moved = voice.slice(0, -1).some(({ messages }) => isSplit(messages));
      if (!doubted.has('rounds'))
        t.verify(!moved, 'The last rounds have a message of an earlier one.', sameRound, { received: page });
    } else {
      const first = voice.length - (limit ?? defaultRounds);
      const sizesIn = (rows: typeof page) =>
        voice.map(({ messages }) => rows.filter((row) => messages.some(({ mark }) => mentions(row, mark))).length);
      const windowOf = (all: number[]) => all.map((size, at) => (at < first ? 0 : Math.max(1, size)));
      let expected = windowOf(voice.map(({ messages }) => messages.length));
      const sizes = sizesIn(page);
      // A message that the whole lacks too is not the window's fault, but a whole round is.
      if (sizes.join() !== expected.join())
        expected = windowOf(sizesIn((await t.aside(() => rounds.readRounds(t, conversation))).value));
      const other = 'The page has other messages. These are their numbers, by round.';
      if (!doubted.has('rounds')) t.expect.soft(sizes, other).toEqual(expected);
    }
  },
});
