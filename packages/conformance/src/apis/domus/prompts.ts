import type { Prompt } from '../../packs/authoring.ts';
import { inOrder, overhear } from '../overhear.ts';
import { overheard } from './callers.ts';
import { replies } from './chat.ts';
import { mentions, round, said, toolRun, words } from './contents.ts';
import { hasErrorCode } from './envelope.ts';
import { activeIn, listed } from './list.ts';
import { ask, call, type Place } from './requests.ts';
import { onlyVisible } from './rounds.ts';
import { type Context, rule } from './rule.ts';
import { newChat, newVoice } from './things.ts';

const operation = 'sendChatMessage';

/** Takes a blocking turn. The target may also ask the model for a title, so any of the prompts may be the turn's. */
async function turn(t: Context, place: Place) {
  const [question, reply] = [t.unique(), t.unique()];
  const send = async () => (await ask(t, place.sending(words(t, question)))).contents;
  const { result: received, prompts } = await overhear(t, question, [{ text: [reply, ' is all 🎉'] }], send);
  const isWhole = mentions(received, `${reply} is all 🎉`);
  if (received?.length) t.verify(isWhole, "The contents lack the model's text.", replies, { received });
  return { question, reply, prompts };
}

function checkHeard(t: Context, prompts: Prompt[], expected: string[]): boolean {
  const holds = prompts.some(({ messages }) => inOrder(messages.map(({ text }) => text).join('\n'), expected));
  return t.verify(holds, 'No prompt has these texts in their order.', { expected, received: prompts[0]?.messages });
}

/** What shows only in the prompt. They need a family whose assistant is the model listener. */
export const promptRules = [
  rule({
    id: 'send/model-gets-conversation',
    promise: 'The model gets the earlier chat turns of the conversation, and then the message.',
    operation,
    also: [replies],
    async check(t) {
      const place = await newChat(t, overheard(t));
      const [first, second] = [await turn(t, place), await turn(t, place)];
      checkHeard(t, second.prompts, [place.mark, first.question, first.reply, second.question]);
    },
  }),
  rule({
    id: 'send/model-gets-voice-turns',
    promise: 'The model gets the earlier voice turns too, with their tool results.',
    operation,
    severity: 'warning',
    splitFrom: ['domus/send/model-gets-conversation', 'domus/voice/model-visible-data'],
    also: [onlyVisible],
    async check(t) {
      const [visible, hidden, plain, appended] = [t.unique(), t.unique(), t.unique(), t.unique()];
      const results = [{ modelVisibleData: { summary: visible }, internal: hidden }, { summary: plain }];
      const runs = results.flatMap((result) => toolRun(t.unique(), result));
      const place = await newVoice(t, overheard(t), (mark) => round(mark).toSpliced(1, 0, ...runs));
      await ask(t, place.appending(place.turn, said('assistant', appended)));
      const { question, prompts } = await turn(t, place);
      if (!checkHeard(t, prompts, [`${place.mark} asks`, `${place.mark} says`, appended, question])) return;
      const sees = (mark: string): boolean => prompts.some(({ raw }) => mentions(raw, mark));
      const seen = { visibleData: sees(visible), resultWithoutVisibleData: sees(plain) };
      t.expect
        .soft(seen, 'The model does not see a tool result.')
        .toEqual({ visibleData: true, resultWithoutVisibleData: true });
      t.verify(!sees(hidden), 'The model sees the rest of the result too.', onlyVisible);
    },
  }),
  rule({
    id: 'envelope/failure',
    promise: 'An unexpected failure is answered in the envelope too, with an error code and no data.',
    operation,
    also: [listed.activeTurn],
    async check(t) {
      const [place, mark] = [await newChat(t, overheard(t)), t.unique()];
      // Here a 500 is the right answer.
      const send = () => call(t, place.sending(mark), { unjudged: true });
      const { ok, status, body, text, failure } = (await overhear(t, mark, [{ fail: 'start' }], send)).result;
      if (failure || (status > 500 && !hasErrorCode(body)))
        t.skip('A gateway answered for the turn whose model failed.');
      // A server may have a reply to fall back on, or count this among its business errors.
      const told = ok ? Boolean(body?.data?.contents?.length) : hasErrorCode(body) && (body.data ?? null) === null;
      const message = `When the model failed, the ${status} answer was neither a reply nor an error envelope.`;
      t.verify(told, message, { received: text });
      const active = await activeIn(t, place);
      const details = { rule: listed.activeTurn, received: active, mustRepeat: true };
      t.verify(active === undefined || active === place.turn, 'A turn that failed is still shown as active.', details);
    },
  }),
];
