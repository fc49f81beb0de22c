import { owner } from '../callers.ts';
import { ask, dataOf } from '../envelope.ts';
import { sending, textBlock, titling } from '../requests.ts';
import { turns } from '../rules.ts';
import type { DomusScenario } from '../types.ts';
import { awaitEnd, slowTask } from './active-turn.ts';

/**
 * Asks for a title while the first turn may still be running. A server may give up waiting, and one may make a new
 * title each time. What it may not do is answer with a stand-in for a title that it then settles on.
 */
export const earlyTitleScenario: DomusScenario = {
  id: 'turns/early-title',
  rules: [turns.title],
  async run(t) {
    const sent = await ask(t, sending({ as: owner }, [textBlock(`${t.mark()} ${slowTask}`)], { stream_enabled: true }));
    const place = { id: sent.conversation_id, as: owner };
    const answer = await t.call(...titling(place));
    if (!answer.ok) return;
    const { title: early } = dataOf(t, answer);
    if (!t.check(turns.title, early.trim() !== '', { message: 'The title is empty.' })) return;

    await t.trail.aside(() => awaitEnd(t, place, sent.turn_id));
    const { title: later } = await ask(t, titling(place));
    const settled = later !== early && (await t.trail.aside(() => ask(t, titling(place)))).value.title === later;
    t.check(turns.title, !settled, {
      message: 'The first answer came before the title was generated.',
      expected: later,
      received: early,
      mustRepeat: true,
    });
  },
};
