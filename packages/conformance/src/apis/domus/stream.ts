import { setTimeout as pause } from 'node:timers/promises';
import * as active from './active-turn.ts';
import { overheard, owner } from './callers.ts';
import { noteTurn, streamOmits, title } from './chat.ts';
import { mentions, textBlock, words } from './contents.ts';
import { answersTo, checkHistory, readHistory, replyStored, stored } from './history.ts';
import { activeIn, findListed, listed } from './list.ts';
import { modelOf } from './model.ts';
import { ask, call, dataOf, type Place, placeOf, sending, succeed } from './requests.ts';
import { type Context, rule } from './rule.ts';

const { awaitEnd, eventually, hasSuggestions } = active;

/** How long the target may take to store what is known to be done. */
const storeMs = 2500;

/**
 * Waits for a stream-mode turn to end, and holds history and the list to that. The vendor does not say that it ends
 * without a reader, so only a turn that has suggestions is known to be completed. True if history has the reply.
 */
async function checkEnd(t: Context, place: Place, turn: string, mark: string, ending = ''): Promise<boolean> {
  async function look() {
    const answers = answersTo((await readHistory(t, place)).rows, mark).filter(({ role }) => role === 'assistant');
    const said = answers.map(({ contents }) => contents).filter(({ length }) => length > 0);
    const replied = said.some((contents) => mentions(contents, ending));
    return { said, replied, isOver: replied && (await activeIn(t, place)) !== turn };
  }
  const waited = (ms: number) => eventually(t, ms, look, ({ isOver }) => isOver);
  let { value: state } = await t.aside(() => waited(storeMs));
  if (!state.isOver) {
    const completed = hasSuggestions(await call(t, place.suggesting(turn), { unjudged: true }));
    // A server may have suggestions for a turn that still runs.
    const running = !completed || (!state.replied && (await t.aside(() => activeIn(t, place))).value === turn);
    state = await waited(running ? active.modelMs : storeMs);
    if (!completed && !state.isOver) t.retry('A stream-mode turn did not end while the run waited.');
  }
  const { said, replied, isOver } = state;
  const partial = 'A stream-mode turn has suggestions, and history does not have its whole reply.';
  t.verify(replied, partial, replyStored, { received: said, mustRepeat: true });
  t.verify(isOver || !replied, 'A completed turn is still shown as active.', listed.activeTurn, { mustRepeat: true });
  return replied;
}

const streamed = (id: string, is_memory_mode?: true) =>
  rule({
    id,
    of: streamOmits,
    also: [stored, replyStored, listed.activeTurn],
    async check(t) {
      const mark = t.unique();
      const contents = [textBlock(words(t, mark))];
      const [conversation, turn] = await t.through(['turn', 'none', 'sendChatMessage', 'active'], async () => {
        const answer = await succeed(t, sending(owner, contents, { stream_enabled: true, is_memory_mode }));
        const made = modelOf(placeOf(owner, dataOf(t, answer).conversation_id));
        return [made, noteTurn(t, made, { via: 'stream', mark, contents }, answer)] as const;
      });
      if (t.failures(streamOmits) > 0) return;
      await checkHistory(t, conversation, 'sendChatMessage');
      if (conversation.doubted.size > 0) return;
      await t.through(['turn', 'active', 'getChatConversationHistory', 'completed'], async () => {
        turn.running = !(await checkEnd(t, conversation, turn.id, mark));
        if (!turn.running) await checkHistory(t, conversation, 'sendChatMessage');
      });
    },
  });

function checkShown(t: Context, shown: string | null | undefined, turn: string, mustRepeat = false): void {
  const broken =
    shown === undefined ? { rule: 'responses/fields-present', cause: 'active_turn_id' } : listed.activeTurn;
  const details = { expected: turn, received: shown, mustRepeat };
  t.verify(shown === turn, 'The list does not show the active turn.', broken, details);
}

const tooEarly = 'An active turn was given suggestions.';

async function whileHeld(t: Context, { place, turn, mark, held }: active.Started): Promise<void> {
  await t.part('listed', async () => {
    const [row] = (await findListed(t, place)).rows;
    if (row) checkShown(t, row.active_turn_id, turn);
  });
  await t.part('suggestions', () =>
    t.through(['turn', 'active', 'getChatTurnSuggestions'], async () => {
      // The request may be refused, or wait for the turn. Only an answer that comes before the release is early.
      const asked = call(t, place.suggesting(turn));
      const early = await Promise.race([asked, pause(300)]);
      held?.script.release();
      t.verify(!early || !hasSuggestions(early), tooEarly, { received: (await asked).body });
    }),
  );
  held?.script.release();
  await t.part('end', () => checkEnd(t, place, turn, mark, held?.ending));
}

/** How many looks in a row must come before a reply's last change, for the turn to have been active at them. */
const earlyLooks = 3;

/** With no listener to hold a turn, what it says later shows that it was active before. */
async function whileRunning(t: Context, { place, turn, mark }: active.Started): Promise<void> {
  const sayings: string[] = [];
  async function look() {
    const [row] = (await findListed(t, place)).rows;
    const blocks = answersTo((await readHistory(t, place)).rows, mark).flatMap(({ contents }) => contents);
    const said = JSON.stringify(blocks.map(({ content }) => content).filter(Boolean));
    const atRest = said !== '[]' && said === sayings.at(-1);
    sayings.push(said);
    return { shown: row?.active_turn_id, said, isDone: !row || row.active_turn_id === turn || atRest };
  }
  const { shown, said } = await eventually(t, 2 * storeMs, look, ({ isDone }) => isDone);
  if (shown !== turn) {
    if (sayings.filter((earlier) => earlier !== said).length >= earlyLooks) checkShown(t, shown, turn, true);
    // This skips the rest, and names the setting that would have held the turn.
    overheard(t);
  }
  await t.through(['turn', 'active', 'getChatTurnSuggestions'], async () => {
    // The request may be refused, or wait for the turn. It is early only if the turn is still active a while after it.
    const given = hasSuggestions(await call(t, place.suggesting(turn)));
    const early = given && (await t.sleep(200).then(() => activeIn(t, place))) === turn;
    // A turn that is never shown as over is another rule's to report.
    t.verify(!(early && (await awaitEnd(t, place, turn))), tooEarly, { mustRepeat: true });
  });
}

export const completedOnly = rule({
  id: 'suggestions/completed-turn-only',
  promise: 'An active or interrupted turn has no suggestions.',
  operation: 'getChatTurnSuggestions',
  severity: 'warning',
  fleeting: true,
  also: [listed.activeTurn, replyStored],
  async check(t) {
    await active.withActiveTurn(t, await active.stage(t), (turn) => (turn.held ? whileHeld : whileRunning)(t, turn));
  },
});

/**
 * Asks for a title while the first turn may still be running. A server may give up waiting, and one may make a new
 * title each time. What it may not do is answer with a stand-in for a title that it then settles on.
 */
const earlyTitle = rule({
  id: 'title/early',
  of: title,
  async check(t) {
    const sent = await ask(t, sending(owner, `${t.unique()} ${active.slowTask}`, { stream_enabled: true }));
    const place = placeOf(owner, sent.conversation_id);
    const answer = await call(t, place.titling());
    const early = answer.ok ? dataOf(t, answer).title : undefined;
    if (early === undefined || !t.verify(early.trim() !== '', 'The title is empty.')) return;
    await awaitEnd(t, place, sent.turn_id);
    const read = async () => (await ask(t, place.titling())).title;
    const later = await read();
    const settled = later !== early && (await t.aside(read)).value === later;
    const details = { expected: later, received: early, mustRepeat: true };
    t.verify(!settled, 'The first answer came before the title was generated.', details);
  },
});

export const streamRules = [
  streamed('send/stream'),
  streamed('send/stream-over-memory', true),
  completedOnly,
  earlyTitle,
];
