import type { Rule } from '../../../engine/rule.ts';
import { denseText } from '../../../engine/values.ts';
import type { MessageSegment, ToolCardContentBlock } from '../../../generated/domus/types.gen.ts';
import { dataOf } from '../envelope.ts';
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
  const call = callSegment(id, { tasks: [{ title: input, note: t.draw(denseText) }] });
  return { marks, call, result: resultSegment(id, { tasks: [{ title: output }] }) };
}

/** The arguments and results are the suite's own, so a server that knows the tool may refuse them. */
async function build(t: DomusTrial, segments: MessageSegment[]): Promise<ToolCardContentBlock[] | undefined> {
  const answer = await t.call('buildVoiceAgentToolCards', { body: { segments } });
  const message = `A tool run was refused with ${t.session.describe(answer)}.`;
  return t.check(voice.cardForEachRun, answer.ok, { message }) ? dataOf(t, answer).contents : undefined;
}

const shown = (run: Run, built: unknown): boolean[] => run.marks.map((mark) => mentions(built, mark));

/** Whether a card has one run's call, and the other's result in place of its own. */
function mixesUp(card: ToolCardContentBlock, run: Run, other: Run): boolean {
  const [id, input, output] = shown(run, card);
  const [otherId, otherInput, otherOutput] = shown(other, card);
  return Boolean((id || input) && !output && otherOutput && !otherId && !otherInput);
}

function checkNone(t: DomusTrial, rule: Rule, problems: Record<string, boolean>, received: unknown): boolean {
  const [message = ''] = Object.entries(problems).find(([, found]) => found) ?? [];
  return t.check(rule, message === '', { message, received });
}

/** Two runs in one request, against what the cards of the first run showed of it. */
async function checkSeveral(t: DomusTrial, first: Run, usual: boolean[]): Promise<void> {
  const [a, b] = [toolRun(t), toolRun(t)];
  const built = await build(t, [textSegment(t.mark()), a.call, b.call, b.result, a.result]);
  if (!built) return;
  // An id alone may be that of a card which sums several runs up.
  const isLost = (run: Run): boolean => usual.slice(1).includes(true) && !shown(run, built).includes(true);
  const faults = {
    'A run that has a card when it is alone is missing among others.': [a, b].some(isLost),
    "A card has one run's call and the other's result.": built.some(
      (card) => mixesUp(card, a, b) || mixesUp(card, b, a),
    ),
    "A card has something of an earlier request's.": shown(first, built).includes(true),
  };
  if (!checkNone(t, voice.cards, faults, built)) return;
  const doubts = {
    'The cards show less of a run than they do when it is alone.': [a, b].some((run) =>
      shown(run, built).some((shows, at) => usual[at] && !shows),
    ),
    'Two cards share an id.': new Set(built.map(({ id }) => id)).size < built.length,
  };
  checkNone(t, voice.cardForEachRun, doubts, built);
}

/** What a card holds is open. So what the cards of one run show of it is learnt first, and expected of the others. */
export const cardScenario: DomusScenario = {
  id: 'voice/tool-cards',
  rules: [voice.cards, voice.cardForEachRun, voice.cardShowsResult],
  async run(t) {
    const first = toolRun(t);
    const cards = await build(t, [first.call, first.result]);
    const other = { message: 'A tool call and its result gave a block that is no card.', received: cards };
    if (!t.check(voice.cards, cards?.every(({ type }) => type === 'card') ?? true, other)) return;
    if (cards && t.check(voice.cardForEachRun, cards.length > 0, { message: 'A tool run gave no card.' })) {
      const usual = shown(first, cards);
      const bare = { message: 'No card has anything of the result.', received: cards };
      t.check(voice.cardShowsResult, usual[2] === true, bare);
      await t.probe('several', () => checkSeveral(t, first, usual));
    } else {
      await t.attempt(async () => t.inapplicable('The tool gets no card.'), [voice.cardShowsResult]);
    }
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
