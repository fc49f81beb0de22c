import { randomUUID } from 'node:crypto';
import { like } from '../../../engine/expectation.ts';
import { requests } from '../../../engine/shared-rules.ts';
import { owner } from '../callers.ts';
import { ask } from '../envelope.ts';
import { readRounds, showsNothing } from '../reads.ts';
import {
  adding,
  amended,
  type Place,
  readingHistory,
  readingRounds,
  sending,
  textBlock,
  titling,
} from '../requests.ts';
import { history, state, voice } from '../rules.ts';
import { mentions, round } from '../segments.ts';
import { newVoice } from '../things.ts';
import type { DomusScenario, Request } from '../types.ts';

const add = 'addVoiceAgentMessagesLLMF';
const nowhere = (): Place => ({ id: randomUUID(), as: owner });

const unknown: DomusScenario = {
  id: 'conversations/unknown',
  rules: [voice.exists, history.unknownRefused, requests.unknownIdRefused, requests.refusalChangesNothing],
  async run(t) {
    let tells = true;
    await t.probe('messages', () =>
      t.through(['conversation', 'none', 'getVoiceAgentMessages'], async () => {
        const place = nowhere();
        tells = false;
        const data = await ask(t, amended(readingRounds(place), { about: 'unknown-conversation' }), voice.exists);
        const expected = like({ conversation_id: place.id, conversation_exists: false, messages: [], count: 0 });
        tells = t.same(voice.exists, expected, data, 'The conversation does not exist.');
      }),
    );
    await t.probe('history', () =>
      t.through(['conversation', 'none', 'getChatConversationHistory'], async () => {
        const answer = await t.call(...amended(readingHistory(nowhere()), { about: 'unknown-conversation' }));
        if (!answer.ok || showsNothing(answer)) t.refused(history.unknownRefused, answer, 'an unknown conversation');
      }),
    );

    const writes: Record<string, (place: Place) => Request> = {
      'is_new false': (place) => adding(place, round(t.mark()), { is_new: false }),
      'no messages': (place) => amended(adding(place, [], { is_new: true }), { invalid: true }),
      send: (place) => sending(place, [textBlock('Say hello.')]),
      title: titling,
    };
    for (const [label, write] of Object.entries(writes)) {
      const place = nowhere();
      const [operation, call] = write(place);
      await t.probe(label, () =>
        t.through(['conversation', 'none', operation], async () => {
          const answer = await t.call(operation, { about: call.invalid ? 'bounds' : 'unknown-conversation', ...call });
          const refused = call.invalid
            ? t.refused(requests.invalidRefused, answer, 'a request with no messages', [], 'bounds')
            : t.refused(requests.unknownIdRefused, answer, 'an unknown conversation', [], 'conversation');
          if (!refused || !tells) return;
          const { conversation_exists: exists } = await ask(t, readingRounds(place), voice.exists);
          const message = `${operation} answered ${t.session.describe(answer)}, and yet the conversation exists.`;
          t.check(requests.refusalChangesNothing, !exists, { message, operation });
        }),
      );
    }
  },
};

/** Whether it is refused or added to is open. */
const createdAgain: DomusScenario = {
  id: 'conversations/created-again',
  rules: [state.nothingElse],
  async run(t) {
    const place = await newVoice(t);
    const { value: before } = await t.trail.aside(() => readRounds(t, place));
    const mark = t.mark();
    const { ok } = await t.call(...amended(adding(place, round(mark), { is_new: true }), { about: 'created-again' }));
    const after = await readRounds(t, place);
    const earlier = after.filter((row) => !ok || !mentions(row, mark));
    t.same(state.nothingElse, before, earlier, { message: 'The earlier messages have changed.', operation: add });
  },
};

export const creationScenarios = [unknown, createdAgain];
