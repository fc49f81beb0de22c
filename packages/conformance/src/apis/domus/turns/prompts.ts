import { inOrder, overhear } from '../../../engine/overhear.ts';
import type { Rule } from '../../../engine/rule.ts';
import type { Prompt } from '../../../listeners/prompt.ts';
import { overheard } from '../callers.ts';
import { ask, hasErrorCode } from '../envelope.ts';
import { activeTurn } from '../reads.ts';
import { amended, appending, type Place, sending, textBlock } from '../requests.ts';
import { chat, envelope, lists, voice } from '../rules.ts';
import { mentions, round, said, toolRun } from '../segments.ts';
import { newChat, newVoice } from '../things.ts';
import type { DomusScenario, DomusTrial } from '../types.ts';

const textOf = ({ messages }: Prompt): string => messages.map(({ text }) => text).join('\n');

/** Takes a blocking turn. The target may also ask the model for a title, so any of the prompts may be the turn's. */
async function turn(t: DomusTrial, place: Place): Promise<{ question: string; reply: string; prompts: Prompt[] }> {
  const [question, reply] = [t.mark(), t.mark()];
  const { result, prompts } = await overhear(t, question, [{ text: [reply, ' is all 🎉'] }], () =>
    ask(t, sending(place, [textBlock(question)])),
  );
  if (result.contents?.length) {
    const whole = mentions(result.contents, `${reply} is all 🎉`);
    t.check(chat.blockingReplies, whole, { message: "The contents lack the model's text.", received: result.contents });
  }
  return { question, reply, prompts };
}

function checkHeard(t: DomusTrial, rule: Rule, prompts: Prompt[], texts: string[]): boolean {
  return t.check(
    rule,
    prompts.some((prompt) => inOrder(textOf(prompt), texts)),
    { message: 'No prompt has these texts in their order.', expected: texts, received: prompts[0]?.messages },
  );
}

/** What shows only in the prompt. They need a family whose assistant is the model listener. */
export const promptScenarios: DomusScenario[] = [
  {
    id: 'prompts/history',
    rules: [chat.prompt, chat.blockingReplies],
    async run(t) {
      const place = await newChat(t, overheard(t));
      const first = await turn(t, place);
      const second = await turn(t, place);
      checkHeard(t, chat.prompt, second.prompts, [place.mark, first.question, first.reply, second.question]);
    },
  },
  {
    id: 'prompts/voice',
    rules: [chat.voicePrompt, voice.hiddenData],
    async run(t) {
      const [visible, hidden, plain, appended] = [t.mark(), t.mark(), t.mark(), t.mark()];
      const place = await newVoice(t, overheard(t), (mark) =>
        round(mark).toSpliced(
          1,
          0,
          ...toolRun(t.mark(), { modelVisibleData: { summary: visible }, internal: hidden }),
          ...toolRun(t.mark(), { summary: plain }),
        ),
      );
      await ask(t, appending(place, place.turn, said('assistant', appended)));
      const { question, prompts } = await turn(t, place);
      if (!checkHeard(t, chat.voicePrompt, prompts, [`${place.mark} asks`, `${place.mark} says`, appended, question]))
        return;
      const sees = (mark: string): boolean => prompts.some(({ raw }) => mentions(raw, mark));
      t.same(
        chat.voicePrompt,
        { visibleData: true, resultWithoutVisibleData: true },
        { visibleData: sees(visible), resultWithoutVisibleData: sees(plain) },
        'The model does not see a tool result.',
      );
      t.check(voice.hiddenData, !sees(hidden), { message: 'The model sees the rest of the result too.' });
    },
  },
  {
    id: 'prompts/failure',
    rules: [envelope.failure, lists.activeTurn],
    async run(t) {
      const place = await newChat(t, overheard(t));
      const mark = t.mark();
      // Here a 500 is the right answer.
      const request = amended(sending(place, [textBlock(mark)]), { unjudged: true });
      const { result } = await overhear(t, mark, [{ fail: 'start' }], () => t.call(...request));
      const { ok, status, body, text, failure } = result;
      if (failure || (status > 500 && !hasErrorCode(body)))
        t.inapplicable('A gateway answered for the turn whose model failed.');
      // A server may have a reply to fall back on, or count this among its business errors.
      const told = ok ? Boolean(body?.data?.contents?.length) : hasErrorCode(body) && (body.data ?? null) === null;
      const message = `When the model failed, the ${status} answer was neither a reply nor an error envelope.`;
      t.check(envelope.failure, told, { message, received: text });
      const active = await activeTurn(t, place);
      const stuck = { message: 'A turn that failed is still shown as active.', received: active, mustRepeat: true };
      t.check(lists.activeTurn, active === undefined || active === place.turn, stuck);
    },
  },
];
