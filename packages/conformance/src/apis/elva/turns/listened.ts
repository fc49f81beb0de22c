import type { JsonObject } from '../../../contract/json.ts';
import { inOrder, unheard } from '../../../engine/overhear.ts';
import type { SendMessageRequest } from '../../../generated/elva/types.gen.ts';
import type { ScriptedReply } from '../../../listeners/model.ts';
import type { Prompt } from '../../../listeners/prompt.ts';
import { checkPrompt } from '../model/check-prompt.ts';
import { type Conversation, newConversation } from '../model/conversation.ts';
import { prompt, turns } from '../rules.ts';
import type { ElvaTrial } from '../types.ts';
import { takeTurn } from './turn.ts';
import type { Said } from './whole-reply.ts';

/** A conversation whose model is the model listener. Skips if the target does not reach it. */
export async function newListenedConversation(t: ElvaTrial, fields?: JsonObject): Promise<Conversation> {
  if (!(await link(t)).reached) unheard(t, 'No prompt of the agent in listenerAgentId reached the model listener.');
  return { ...(await newConversation(t, { agentId: t.fixture('listenerAgentId'), fields })), listened: true };
}

/**
 * Whether prompts reach the listener, and whether its words come back. Both are a matter of set-up, so they are tried
 * once, with the mark in every part of the prompt. From then on, a part that goes missing is a finding.
 */
async function link(t: ElvaTrial): Promise<{ reached: boolean; relayed: boolean }> {
  const model = t.listener('model');
  const agentId = t.fixture('listenerAgentId');
  const attempt = async () => {
    const [mark, answer] = [t.mark(), t.mark()];
    const { at } = await newConversation(t, { agentId, fields: { metadata: { run: mark } } });
    const { prompts } = model.script(mark, [{ text: `${answer} Noted.` }]);
    const body = { message: mark, customSystemMessage: mark };
    const { status, text } = await t.call('sendMessage', { ...at, body, unjudged: true });
    if (status === 0 || status > 500) t.inconclusive('A trial turn with the model listener got no answer.');
    return { reached: prompts.length > 0, relayed: text.includes(answer) };
  };
  return (await t.trail.aside(() => t.shared('model link', attempt))).value;
}

export interface Heard extends Said {
  prompts: Prompt[];
}

export interface Staging {
  /** What the model does before its last reply, and the texts among that. */
  steps?: ScriptedReply[];
  texts?: string[];
  /** More for the last reply to say. */
  says?: string;
  /** Whether the prompts let the model do its steps. If not, that was reported, and the scenario ends. */
  isOffered?: (prompts: Prompt[]) => boolean;
}

/** Takes a turn that the model listener answers. Each of its prompts, and the reply, are held to the model. */
export async function takeListenedTurn(
  t: ElvaTrial,
  conversation: Conversation,
  given: Partial<SendMessageRequest>,
  { steps = [], texts = [], says = '', isOffered }: Staging = {},
): Promise<Heard> {
  const [mark, replyMark] = [t.mark(), t.mark()];
  const body = { ...given, message: `${given.message ?? 'Hello'} ${mark}` };
  // A server may keep a model's reasoning to itself.
  const more =
    ` ${says}`
      .replace(/<\/?think>/g, '')
      .trimEnd()
      .match(/.{1,100}/gsu) ?? [];
  const chunks = [`${replyMark} Gr`, 'üße', ' ', ' 你好 🎉\n', '\ndata: "so"', ...more, ' far.'];
  const earlier = conversation.doubted ? undefined : [...conversation.entries];
  const { prompts } = t.listener('model').script(mark, [...steps, { text: chunks }]);
  const said = await takeTurn(t, conversation, body);

  if (!t.check(prompt.message, prompts.length > 0, { message: 'No prompt had the new message.' })) t.stop();
  if (isOffered?.(prompts) === false) t.stop();
  for (const one of prompts.slice(0, steps.length + 1)) checkPrompt(t, conversation, { ...body, mark, earlier }, one);
  const reply = conversation.entries.at(-1);
  if (reply?.role === 'assistant') reply.mark = replyMark;
  const expected = [...texts, chunks.join('')];
  if (said.parts && said.error === undefined && (await link(t)).relayed) {
    const problem = { message: 'The reply is not what the model said.', expected, received: said.parts };
    // A stream that differs from the model differs from what was stored too, so that is one finding.
    const rule = body.stream ? conversation.last.rule : turns.replies;
    if (!t.check(rule, inOrder(said.parts.join('\n\n'), expected), problem)) conversation.doubted = true;
    else if (said.separate && texts.length > 0)
      t.check(turns.joined, said.parts.length >= expected.length, { ...problem, message: 'Messages ran together.' });
  }
  return { ...said, prompts };
}
