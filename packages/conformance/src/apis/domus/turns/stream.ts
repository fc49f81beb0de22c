import { owner } from '../callers.ts';
import { dataOf } from '../envelope.ts';
import { noteTurn } from '../model/chat.ts';
import { answersTo, checkHistory } from '../model/check-history.ts';
import { emptyConversation } from '../model/model.ts';
import { activeTurn, readHistory } from '../reads.ts';
import { amended, type Place, sending, suggesting, textBlock } from '../requests.ts';
import { chat, lists } from '../rules.ts';
import { mentions } from '../segments.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';
import { hasSuggestions, modelMs } from './active-turn.ts';
import { eventually } from './eventually.ts';

/** How long the target may take to store what is known to be done. */
export const storeMs = 2500;

/**
 * Waits for a stream-mode turn to end, and holds history and the list to that. The vendor does not say that it ends
 * without a reader, so only a turn that has suggestions is known to be completed. True if history has the reply.
 */
export async function checkEnd(t: DomusTrial, place: Place, turn: string, mark: string, ending = ''): Promise<boolean> {
  const look = async () => {
    const { rows } = await readHistory(t, place);
    const answers = answersTo(rows, mark).filter(({ role, contents }) => role === 'assistant' && contents.length > 0);
    const replied = answers.some(({ contents }) => mentions(contents, ending));
    return { answers, replied, active: replied && (await activeTurn(t, place)) === turn };
  };
  const waited = (ms: number) => eventually(t, ms, look, ({ replied, active }) => replied && !active);
  const { value: early } = await t.trail.aside(() => waited(storeMs));
  let state = early;
  if (!state.replied || state.active) {
    const asked = amended(suggesting(place, turn), { unjudged: true });
    const completed = hasSuggestions(await t.call(...asked));
    // A server may have suggestions for a turn that still runs.
    const running = !completed || (!state.replied && (await t.trail.aside(() => activeTurn(t, place))).value === turn);
    state = await waited(running ? modelMs : storeMs);
    if (!completed && (!state.replied || state.active))
      t.inconclusive('A stream-mode turn did not end while the run waited.');
  }
  t.check(chat.replyStored, state.replied, {
    message: 'A stream-mode turn has suggestions, and history does not have its whole reply.',
    received: state.answers.map(({ contents }) => contents),
    mustRepeat: true,
  });
  t.check(lists.activeTurn, !state.active, { message: 'A completed turn is still shown as active.', mustRepeat: true });
  return state.replied;
}

const streamed = (id: string, memory?: true): DomusScenario => ({
  id: `turns/${id}`,
  rules: [chat.streamOmits, chat.stored, chat.replyStored, lists.activeTurn],
  async run(t) {
    const mark = t.mark();
    const contents = [textBlock(`${mark} Say hello.`)];
    const request = sending({ as: owner }, contents, { stream_enabled: true, is_memory_mode: memory });
    const { conversation, turn } = await t.through(['turn', 'none', 'sendChatMessage', 'active'], async () => {
      const answer = await t.ok(...request);
      const conversation = emptyConversation({ id: dataOf(t, answer).conversation_id, as: owner });
      return { conversation, turn: noteTurn(t, conversation, { via: 'stream', mark, contents }, answer) };
    });
    if (t.violations.some(({ rule }) => rule === chat.streamOmits)) return;
    await checkHistory(t, conversation, 'sendChatMessage');
    if (conversation.doubted.size > 0) return;
    await t.through(['turn', 'active', 'getChatConversationHistory', 'completed'], async () => {
      if (!(await checkEnd(t, conversation, turn.id, mark))) return;
      turn.running = false;
      await checkHistory(t, conversation, 'sendChatMessage');
    });
  },
});

export const streamScenarios = [streamed('stream'), streamed('stream-over-memory', true)];
