import { randomUUID } from 'node:crypto';
import type { JsonObject } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { requests, written } from '../../engine/shared-rules.ts';
import { extremeKeys, extremeTexts } from '../../engine/values.ts';
import type { ContentBlock } from '../../generated/domus/types.gen.ts';
import { owner } from './callers.ts';
import { dataOf } from './envelope.ts';
import { noteTurn } from './model/chat.ts';
import { checkHistory } from './model/check-history.ts';
import { checkListed } from './model/check-listed.ts';
import { showsSpoken } from './model/check-rounds.ts';
import { type Conversation, emptyConversation } from './model/model.ts';
import { readRounds } from './reads.ts';
import { adding, amended, sending, textBlock } from './requests.ts';
import { chat, voice } from './rules.ts';
import { round, said, toolRun } from './segments.ts';
import type { DomusScenario, DomusTrial } from './types.ts';

const oddKeys: JsonObject = {
  ...Object.fromEntries([['a', 'x'], ...extremeKeys.map((key) => [key, 'x'])]),
  empty: '',
  none: {},
  list: [],
};

/** Texts around a mark. The long one is last, since a model would get it again with each later turn. */
const texts: Record<string, (mark: string) => string> = {
  padded: (mark) => `  ${mark} \n`,
  'control-characters': (mark) => `${mark} ${extremeTexts['control-characters']}`,
  long: (mark) => `${mark} ${extremeTexts.long}`,
};

const rules = [requests.extremeAccepted, ...Object.values(written)];

/** A server may refuse an extreme value. If it acknowledges one, it has to keep it. */
function accepted(t: DomusTrial, answer: Exchange, label: string): boolean {
  if (label === 'padded') t.pass(written.whitespace);
  const message = `${answer.operation.id} answered ${t.session.describe(answer)} to a valid value (${label}).`;
  return t.check(requests.extremeAccepted, answer.ok, { message, cause: label });
}

const inChat: DomusScenario = {
  id: 'values/chat-extremes',
  rules: [chat.stored, ...rules],
  async run(t) {
    const form = (mark: string): ContentBlock[] => [
      textBlock(mark),
      { id: 'form 1 ключ', type: 'form', content: oddKeys, metadata: oddKeys },
    ];
    const cases = Object.entries(texts).map(
      ([label, text]) => [label, (mark: string) => [textBlock(text(mark))]] as const,
    );
    let conversation: Conversation | undefined;
    for (const [label, blocks] of [['odd-keys', form] as const, ...cases]) {
      await t.probe(label, async () => {
        const mark = t.mark();
        const contents = blocks(mark);
        const answer = await t.call(...amended(sending(conversation ?? { as: owner }, contents), { about: label }));
        if (!accepted(t, answer, label)) return;
        conversation ??= emptyConversation({ id: dataOf(t, answer).conversation_id, as: owner });
        noteTurn(t, conversation, { via: 'blocking', mark, contents }, answer);
        await checkHistory(t, conversation, 'sendChatMessage');
      });
    }
  },
};

const inVoice: DomusScenario = {
  id: 'values/voice-extremes',
  rules: [voice.added, voice.creates, ...rules],
  async run(t) {
    const conversation = emptyConversation({ id: randomUUID(), as: owner });
    let exists = false;
    async function add(label: string, messages: Parameters<typeof adding>[1], title: string): Promise<boolean> {
      const answer = await t.call(
        ...amended(adding(conversation, messages, { is_new: !exists, title }), { about: label }),
      );
      exists ||= answer.ok;
      return accepted(t, answer, label);
    }

    await t.probe('long title', async () => {
      conversation.title = `${t.mark()} ${extremeTexts.long.slice(0, 300)}.`;
      if (await add('long', round(t.mark()), conversation.title)) await checkListed(t, conversation);
    });
    const cases = Object.entries(texts).map(
      ([label, text]) => [label, (mark: string) => [said('user', text(mark))]] as const,
    );
    const tool = (mark: string) => [said('user', mark), ...toolRun(mark, oddKeys, oddKeys)];
    for (const [label, make] of [['odd-keys', tool] as const, ...cases]) {
      await t.probe(label, async () => {
        const mark = t.mark();
        const messages = make(mark);
        if (!(await add(label, messages, mark))) return;
        const rows = await readRounds(t, conversation);
        messages.every((message) => showsSpoken(t, rows, { ...message, mark, write: 0 }));
      });
    }
  },
};

export const extremeScenarios = [inChat, inVoice];
