import { type Caller, inSecondFamily, owner, relative, secondTenant } from '../callers.ts';
import { ask } from '../envelope.ts';
import { readRounds } from '../reads.ts';
import { adding, choosingConversation, readingRounds } from '../requests.ts';
import { isolation, voice } from '../rules.ts';
import { round } from '../segments.ts';
import { newVoice } from '../things.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';

interface Choice {
  id: string;
  isNew: boolean;
  /** Nothing is stored under the id, so it is nobody's and the run may write to it. */
  unused: boolean;
}

/** Asks for an id, and holds is_new to what is stored under it. A new one may have been created, empty. */
async function choose(t: DomusTrial, as: Caller): Promise<Choice> {
  const { conversation_id: id, is_new: isNew } = await ask(t, choosingConversation(as));
  const { value: answer, exchanges } = await t.trail.aside(() => t.call(...readingRounds({ id, as }, 1)));
  const { conversation_exists: exists, messages = [] } = (answer.ok && answer.body.data) || {};
  const holds = isNew ? messages.length === 0 : exists === true;
  // The read may show a real user's words, so it is a step only where it is the evidence.
  if (!holds) t.trail.cite(exchanges);
  const message = isNew
    ? 'The new id is that of a conversation with messages.'
    : 'The caller has no such conversation.';
  if (!t.check(voice.recent, holds, { message, received: { conversation_id: id, is_new: isNew } })) t.stop();
  return { id, isNew, unused: isNew && exists === false };
}

/** It comes before all others, while the user may still have no recent conversation. */
export const recentScenario: DomusScenario = {
  id: 'voice/get-or-create',
  rules: [voice.recent, voice.creates],
  alone: 'first',
  async run(t) {
    const first = await choose(t, owner);
    const place = first.unused ? { id: first.id, as: owner } : await newVoice(t);
    if (first.unused) {
      const mark = t.mark();
      await ask(t, adding(place, round(mark), { is_new: true, title: mark }), voice.creates);
      await t.trail.aside(() => readRounds(t, place));
    }
    await t.probe('recent', async () => {
      const { isNew } = await choose(t, owner);
      t.check(voice.recent, !isNew, { message: 'A conversation of a moment ago is not recent.', mustRepeat: true });
    });
    for (const [label, caller] of Object.entries({ secondTenant, inSecondFamily, relative })) {
      await t.probe(label, async () => {
        const { id } = await choose(t, caller(t));
        const message = "The id is that of another user's or another family's conversation.";
        const rule = caller === relative ? isolation.relative : voice.recent;
        t.check(rule, id !== place.id, { message, received: id });
      });
    }
  },
};
