import type { ContentBlock, ModelMessage } from '../../generated/domus/types.gen.ts';
import { type RuleResponse, values } from '../../packs/authoring.ts';
import { valueRules } from '../extreme-values.ts';
import { owner } from './callers.ts';
import { noteTurn } from './chat.ts';
import { round, said, textBlock, toolRun } from './contents.ts';
import { checkHistory, stored } from './history.ts';
import { checkListed } from './list.ts';
import { type Conversation, modelOf } from './model.ts';
import { call, dataOf, placeOf, sending } from './requests.ts';
import { added, readRounds, showsSpoken } from './rounds.ts';
import { type Context, rule } from './rule.ts';
import { creates } from './things.ts';

const { extremeKeys, extremeTexts } = values;
const oddKeys = {
  ...Object.fromEntries(['a', ...extremeKeys].map((key) => [key, 'x'])),
  empty: '',
  none: {},
  list: [],
};

/** Texts around a mark, or none. The long one is last, since a model would get it again with each later turn. */
const cases: Record<string, ((mark: string) => string) | undefined> = {
  'odd-keys': undefined,
  padded: (mark) => `  ${mark} \n`,
  'control-characters': (mark) => `${mark} ${extremeTexts['control-characters']}`,
  long: (mark) => `${mark} ${extremeTexts.long}`,
};

/** A server may refuse an extreme value. If it acknowledges one, it has to keep it. */
function isAccepted(t: Context, answer: RuleResponse<unknown>, cause: string): boolean {
  if (cause === 'padded') t.verify(true, { rule: 'values/whitespace-kept' });
  return t.expect.soft(answer, `a valid value (${cause})`, { rule: 'requests/extreme-accepted', cause }).toBeAccepted();
}

const inChat = rule({
  id: 'values/chat-extremes',
  of: stored,
  also: valueRules,
  async check(t) {
    const form: ContentBlock = { id: 'form 1 ключ', type: 'form', content: oddKeys, metadata: oddKeys };
    let conversation: Conversation | undefined;
    for (const [about, around] of Object.entries(cases)) {
      await t.part(about, async () => {
        const mark = t.unique();
        const contents = around ? [textBlock(around(mark))] : [textBlock(mark), form];
        const answer = await call(t, sending({ about }, contents, { conversation_id: conversation?.id }));
        if (!isAccepted(t, answer, about)) return;
        conversation ??= modelOf(placeOf(owner, dataOf(t, answer).conversation_id));
        noteTurn(t, conversation, { via: 'blocking', mark, contents }, answer);
        await checkHistory(t, conversation, 'sendChatMessage');
      });
    }
  },
});

const inVoice = rule({
  id: 'values/voice-extremes',
  of: added,
  also: [creates, ...valueRules],
  async check(t) {
    const conversation = modelOf(placeOf());
    let exists = false;
    async function add(about: string, messages: ModelMessage[], title: string): Promise<boolean> {
      const answer = await call(t, conversation.adding(messages, { is_new: !exists, title }), { about });
      exists ||= answer.ok;
      return isAccepted(t, answer, about);
    }
    await t.part('long title', async () => {
      conversation.title = `${t.unique()} ${extremeTexts.long.slice(0, 300)}.`;
      if (await add('long', round(t.unique()), conversation.title)) await checkListed(t, conversation);
    });
    for (const [about, around] of Object.entries(cases)) {
      await t.part(about, async () => {
        const mark = t.unique();
        const messages = around
          ? [said('user', around(mark))]
          : [said('user', mark), ...toolRun(mark, oddKeys, oddKeys)];
        if (!(await add(about, messages, mark))) return;
        const rows = await readRounds(t, conversation);
        messages.every((message) => showsSpoken(t, rows, { ...message, mark, write: 0 }));
      });
    }
  },
});

export const extremeRules = [inChat, inVoice];
