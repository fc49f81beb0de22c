import { wire } from '../../../engine/shared-rules.ts';
import { overheard } from '../callers.ts';
import { answersTo } from '../model/check-history.ts';
import { activeTurn, findListed, readHistory } from '../reads.ts';
import { type Place, suggesting } from '../requests.ts';
import { chat, lists, turns } from '../rules.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';
import { awaitEnd, canHold, hasSuggestions, stage, withActiveTurn } from './active-turn.ts';
import { eventually } from './eventually.ts';
import { checkEnd, storeMs } from './stream.ts';

function checkShown(t: DomusTrial, shown: string | null | undefined, turn: string, mustRepeat = false): void {
  t.check(shown === undefined ? wire.fieldsPresent : lists.activeTurn, shown === turn, {
    message: 'The list does not show the active turn.',
    expected: turn,
    received: shown,
    cause: shown === undefined ? 'active_turn_id' : undefined,
    mustRepeat,
  });
}

const held: DomusScenario = {
  id: 'turns/held',
  rules: [lists.activeTurn, turns.suggestionsNeedCompleted, chat.replyStored],
  async run(t) {
    overheard(t);
    await withActiveTurn(t, await stage(t), async ({ place, turn, mark, held }) => {
      await t.probe('listed', async () => {
        const [row] = (await findListed(t, place.id, place.as)).rows;
        if (row) checkShown(t, row.active_turn_id, turn);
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
      await t.probe('end', () => checkEnd(t, place, turn, mark, held?.ending));
    });
  },
};

/** How many looks in a row must come before a reply's last change, for the turn to have been active at them. */
const earlyLooks = 3;

/** With no listener to hold a turn, what it says later shows that it was active before. */
const running: DomusScenario = {
  id: 'turns/running',
  rules: [lists.activeTurn, turns.suggestionsNeedCompleted],
  async run(t) {
    if (canHold(t)) return;
    await withActiveTurn(t, await stage(t), async ({ place, turn, mark }) => {
      const looks: { shown: string | null | undefined; said: string }[] = [];
      async function look(): Promise<boolean> {
        const [row] = (await findListed(t, place.id, place.as)).rows;
        const blocks = answersTo((await readHistory(t, place)).rows, mark).flatMap(({ contents }) => contents);
        const said = JSON.stringify(blocks.map(({ content }) => content).filter(Boolean));
        const atRest = said !== '[]' && said === looks.at(-1)?.said;
        looks.push({ shown: row?.active_turn_id, said });
        return !row || row.active_turn_id === turn || atRest;
      }
      await eventually(t, 2 * storeMs, look, (done) => done);
      const { shown, said } = looks.at(-1) ?? {};
      if (shown === turn) return checkNoSuggestionsYet(t, place, turn);
      if (looks.filter((earlier) => earlier.said !== said).length >= earlyLooks) checkShown(t, shown, turn, true);
    });
  },
};

/** The request may be refused, or wait for the turn. It is early only if the turn is still active a while after it. */
function checkNoSuggestionsYet(t: DomusTrial, place: Place, turn: string): Promise<void> {
  return t.through(['turn', 'active', 'getChatTurnSuggestions'], async () => {
    const given = hasSuggestions(await t.call(...suggesting(place, turn)));
    if (given) await t.sleep(200);
    const early = given && (await activeTurn(t, place)) === turn;
    // A turn that is never shown as over is another rule's to report.
    const ends = early && (await t.trail.aside(() => awaitEnd(t, place, turn))).value;
    const message = 'An active turn was given suggestions.';
    t.check(turns.suggestionsNeedCompleted, !ends, { message, mustRepeat: true });
  });
}

export const activeScenarios = [held, running];
