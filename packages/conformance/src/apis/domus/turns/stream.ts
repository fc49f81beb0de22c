import { valueAt } from '../../../contract/json.ts';
import { wire } from '../../../engine/shared-rules.ts';
import { overheard, owner } from '../callers.ts';
import { dataOf } from '../envelope.ts';
import { noteTurn } from '../model/chat.ts';
import { answersTo, checkHistory } from '../model/check-history.ts';
import { emptyConversation } from '../model/model.ts';
import { activeTurn, findListed, readHistory } from '../reads.ts';
import { amended, type Place, sending, suggesting, textBlock } from '../requests.ts';
import { chat, lists, turns } from '../rules.ts';
import { mentions } from '../segments.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';
import { stage, withActiveTurn } from './active-turn.ts';
import { eventually } from './eventually.ts';

/** How long the target may take to store what is known to be done, and how long a model may take. */
const storeMs = 2500;
const modelMs = 20_000;

export function hasSuggestions({ ok, body }: { ok: boolean; body: unknown }): boolean {
  const items = valueAt(body, ['data', 'items']);
  return ok && Array.isArray(items) && items.length > 0;
}

/**
 * Waits for a stream-mode turn to end, and holds history and the list to that. The vendor does not say that it ends
 * without a reader, so only a turn that has suggestions is known to be completed.
 */
async function checkEnd(t: DomusTrial, place: Place, turn: string, messageId: string, ending = ''): Promise<void> {
  const look = async () => {
    const { rows } = await readHistory(t, place);
    const answers = answersTo(rows, messageId).filter(
      ({ role, contents }) => role === 'assistant' && contents.length > 0,
    );
    const replied = answers.some(({ contents }) => mentions(contents, ending));
    return { answers, replied, active: replied && (await activeTurn(t, place)) === turn };
  };
  const waited = (ms: number) => eventually(t, ms, look, ({ replied, active }) => replied && !active);
  const { value: early } = await t.trail.aside(() => waited(storeMs));
  let state = early;
  if (!state.replied || state.active) {
    const asked = amended(suggesting(place, turn), { unjudged: true });
    const completed = hasSuggestions(await t.call(...asked));
    state = await waited(completed ? storeMs : modelMs);
    if (!completed && (!state.replied || state.active)) t.skip('A stream-mode turn did not end while the run waited.');
  }
  t.check(chat.replyStored, state.replied, {
    message: 'A stream-mode turn has suggestions, and history does not have its whole reply.',
    received: state.answers.map(({ contents }) => contents),
    mustRepeat: true,
  });
  t.check(lists.activeTurn, !state.active, { message: 'A completed turn is still shown as active.', mustRepeat: true });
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
    await t.through(['turn', 'active', 'getChatConversationHistory', 'completed'], () =>
      checkEnd(t, conversation, turn.id, turn.messageId),
    );
  },
});

const held: DomusScenario = {
  id: 'turns/held',
  rules: [lists.activeTurn, turns.suggestionsNeedCompleted, chat.replyStored],
  async run(t) {
    overheard(t);
    await withActiveTurn(t, await stage(t), async ({ place, turn, messageId, held }) => {
      await t.probe('listed', async () => {
        const [row] = (await findListed(t, place.id, place.as)).rows;
        if (!row) return;
        const shown = row.active_turn_id;
        t.check(shown === undefined ? wire.fieldsPresent : lists.activeTurn, shown === turn, {
          message: 'The list does not show the active turn.',
          expected: turn,
          received: shown,
          cause: shown === undefined ? 'active_turn_id' : undefined,
        });
      });
      await t.probe('suggestions', () =>
        t.through(['turn', 'active', 'getChatTurnSuggestions'], async () => {
          // The request may be refused, or wait for the turn. Only an answer that comes before the release is early.
          const asked = t.call(...suggesting(place, turn));
          const early = await Promise.race([asked, t.sleep(300)]);
          held?.script.release();
          const { body } = await asked;
          const message = 'An active turn was given suggestions.';
          t.check(turns.suggestionsNeedCompleted, !early || !hasSuggestions(early), { message, received: body });
        }),
      );
      held?.script.release();
      await t.probe('end', () => checkEnd(t, place, turn, messageId, held?.ending));
    });
  },
};

export const streamScenarios = [streamed('stream'), streamed('stream-over-memory', true), held];
