import type { ModelMessage } from '../../../generated/domus/types.gen.ts';
import { ask } from '../envelope.ts';
import { readRounds } from '../reads.ts';
import { adding, appending, sending, textBlock } from '../requests.ts';
import { voice } from '../rules.ts';
import { mentions, round, said, toolRun } from '../segments.ts';
import { newVoice } from '../things.ts';
import type { DomusScenario } from '../types.ts';

const defaultRounds = 5;

/** A round with more messages than the others, so that rounds cannot be mistaken for pairs. */
const withTool = (mark: string): ModelMessage[] => round(mark).toSpliced(1, 0, ...toolRun(mark));

/** Each turn starts with the user's one message, so it is one round however a server counts them. */
export const roundScenario: DomusScenario = {
  id: 'paging/rounds',
  rules: [voice.rounds, voice.sameRound, voice.count],
  async run(t) {
    const place = await newVoice(t);
    const marks = [place.mark];
    async function addRound(messages: (mark: string) => ModelMessage[]): Promise<void> {
      const mark = t.mark();
      await ask(t, adding(place, messages(mark)));
      marks.push(mark);
    }
    const checkLast = (limit?: number): Promise<void> =>
      t.probe(`last ${limit} of ${marks.length}`, async () => {
        const { value: whole } = await t.trail.aside(() => readRounds(t, place));
        const page = await readRounds(t, place, { limit });
        const wanted = marks.slice(-(limit ?? defaultRounds));
        const sizes = (rows: unknown[]): number[] =>
          marks.map((mark) => rows.filter((row) => mentions(row, mark)).length);
        const expected = sizes(whole).map((size, at) => (wanted.includes(marks[at] ?? '') ? Math.max(1, size) : 0));
        t.same(voice.rounds, expected, sizes(page), 'The page has other messages. These are their numbers, by round.');
      });

    await addRound(withTool);
    await checkLast(1);
    await checkLast(3);
    await addRound((mark) => round(mark).slice(0, 1));
    await checkLast(2);
    await checkLast(1);
    while (marks.length <= defaultRounds) await addRound(round);
    await checkLast();
    await checkLast(defaultRounds + 1);

    await t.probe('appended', async () => {
      const mark = t.mark();
      await ask(t, appending(place, place.turn, said('assistant', mark)));
      const page = await readRounds(t, place, { limit: 1 });
      const moved = mentions(page, mark) && !mentions(page, place.mark);
      t.check(voice.sameRound, !moved, { message: 'The last round has the message of the first.', received: page });
    });
    await t.probe('chat', async () => {
      const mark = t.mark();
      await ask(t, sending(place, [textBlock(`${mark} Say hello.`)]));
      const asked = (await readRounds(t, place, { limit: 1 })).filter(({ role }) => role === 'user');
      const alone = !mentions(asked, mark) || marks.every((other) => !mentions(asked, other));
      t.check(voice.rounds, alone, { message: 'A chat turn does not count as a round.', received: asked });
    });
  },
};
