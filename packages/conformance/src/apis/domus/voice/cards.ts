import { mixedText } from '../../../engine/values.ts';
import type { MessageSegment, ToolCardContentBlock } from '../../../generated/domus/types.gen.ts';
import { ask } from '../envelope.ts';
import { voice } from '../rules.ts';
import { callSegment, mentions, resultSegment, textSegment } from '../segments.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';

/** A tool run. `marks` stand in its id, its arguments and its result. */
interface Run {
  marks: [id: string, input: string, output: string];
  call: MessageSegment;
  result: MessageSegment;
}

function toolRun(t: DomusTrial): Run {
  const marks: Run['marks'] = [t.mark(), t.mark(), t.mark()];
  const [id, input, output] = marks;
  const call = callSegment(id, { tasks: [{ title: input, note: mixedText }] });
  return { marks, call, result: resultSegment(id, { tasks: [{ title: output }] }) };
}

async function build(t: DomusTrial, segments: MessageSegment[]): Promise<ToolCardContentBlock[]> {
  return (await ask(t, ['buildVoiceAgentToolCards', { body: { segments } }], voice.cards)).contents;
}

/** What a card holds is open. So what the cards of one run show of it is learnt first, and expected of the others. */
export const cardScenario: DomusScenario = {
  id: 'voice/tool-cards',
  rules: [voice.cards, voice.cardShowsResult],
  async run(t) {
    const first = toolRun(t);
    const cards = await build(t, [first.call, first.result]);
    const areCards = cards.length > 0 && cards.every(({ type }) => type === 'card');
    if (
      !t.check(voice.cards, areCards, {
        message: 'A tool call and its result gave no card, or another block.',
        received: cards,
      })
    )
      return;
    const shown = (run: Run, built: unknown): boolean[] => run.marks.map((mark) => mentions(built, mark));
    const usual = shown(first, cards);
    t.check(voice.cardShowsResult, usual[2] === true, {
      message: 'No card has anything of the result.',
      received: cards,
    });

    await t.probe('several', async () => {
      const [a, b] = [toolRun(t), toolRun(t)];
      const text = t.mark();
      const built = await build(t, [textSegment(text), a.call, b.call, b.result, a.result]);
      const problems = {
        'The cards show less of a run than they do when it is alone.': [a, b].some((run) =>
          shown(run, built).some((shows, at) => usual[at] && !shows),
        ),
        "A card has one run's call and the other's result.": built.some(
          (card) =>
            shown(a, card).includes(true) &&
            shown(b, card).includes(true) &&
            shown(a, card).join() !== shown(b, card).join(),
        ),
        "A card has something of an earlier request's.": shown(first, built).includes(true),
        'Two cards share an id.': new Set(built.map(({ id }) => id)).size < built.length,
      };
      const [message = ''] = Object.entries(problems).find(([, found]) => found) ?? [];
      t.check(voice.cards, message === '', { message, received: built });
    });
    await t.probe('text', async () => {
      const { ok, body } = await t.call('buildVoiceAgentToolCards', { body: { segments: [textSegment('Hello')] } });
      const built = ok ? (body.data?.contents ?? []) : [];
      const none = built.every(({ type }) => type !== 'card');
      t.check(voice.cards, none, { message: 'Text alone gave a card.', received: built });
    });
    await t.probe('halves', async () => {
      // Whether half a run gives a card is open, but it is no reason to fail.
      for (const segment of [first.call, first.result, { type: 'tool_call' }, { type: 'tool_result' }])
        await t.call('buildVoiceAgentToolCards', { body: { segments: [segment] }, about: 'half-a-run' });
    });
  },
};
