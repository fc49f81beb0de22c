import { setTimeout as delay } from 'node:timers/promises';
import type { SendMessageRequest } from '../../generated/elva/types.gen.ts';
import type { JsonObject, Prompt, Reply, Script, ScriptedReply } from '../../packs/authoring.ts';
import { inOrder, overhear, unheard } from '../overhear.ts';
import { joined, type Said } from './answers.ts';
import { type Context, type Conversation, newConversation } from './conversation.ts';
import { checkPrompt, promptRules } from './prompt.ts';
import { recordTurn, replies } from './turns.ts';

/** A conversation whose model is the model listener. It ends the check if the target does not reach that. */
export async function newListened(t: Context, fields?: JsonObject): Promise<Conversation> {
  if (!(await link(t)).reached) unheard(t, 'No prompt of the agent in listenerAgentId reached the model listener.');
  return { ...(await newConversation(t, { agentId: t.fixture('listenerAgentId'), fields })), listened: true };
}

/**
 * Whether prompts reach the listener, and whether its words come back. Both are a matter of set-up, so they are tried
 * once, with the mark in every part of the prompt. From then on, a part that goes missing is a finding.
 */
async function link(t: Context): Promise<{ reached: boolean; relayed: boolean }> {
  const [model, agentId] = [t.listener('model'), t.fixture('listenerAgentId')];
  async function attempt() {
    const [mark, answer] = [t.unique(), t.unique()];
    const { at } = await newConversation(t, { agentId, fields: { metadata: { run: mark } } });
    const { prompts } = model.script(mark, [{ text: `${answer} Noted.` }]);
    const body = { message: mark, customSystemMessage: mark };
    const { status, text } = await t.api.sendMessage({ ...at, body, unjudged: true }).response();
    if (status === 0 || status > 500) t.retry('A trial turn with the model listener got no answer.');
    return { reached: prompts.length > 0, relayed: text.includes(answer) };
  }
  return (await t.aside(() => t.run.once('model link', attempt))).value;
}

export type Heard = Said & { prompts: [Prompt, ...Prompt[]] };

interface Staging {
  /** What the model does before its last reply, and the texts among that. */
  steps?: ScriptedReply[];
  texts?: string[];
  /** More for the last reply to say. */
  says?: string;
  /** Sees the first prompt before anything else is judged, and may end the check. */
  inspect?(prompt: Prompt): void;
}

/** Takes a turn that the model listener answers. Each of its prompts, and the reply, are held to the model. */
export async function takeListenedTurn(
  t: Context,
  it: Conversation,
  given: Partial<SendMessageRequest>,
  { steps = [], texts = [], says = '', inspect }: Staging = {},
): Promise<Heard> {
  const [mark, replyMark] = [t.unique(), t.unique()];
  const body = { ...given, message: `${given.message ?? 'Hello'} ${mark}` };
  // A server may keep a model's reasoning to itself.
  const more = ` ${says}`.replace(/<\/?think>/g, '').trimEnd();
  const pieces = more.match(/.{1,100}/gsu) ?? [];
  const chunks = [`${replyMark} Gr`, 'üße', ' ', ' 你好 🎉\n', '\ndata: "so"', ...pieces, ' far.'];
  const earlier = it.doubted ? undefined : [...it.entries];
  const prompts = t.listener('model').script(mark, [...steps, { text: chunks }]).prompts as Heard['prompts'];
  const said = recordTurn(t, it, await t.api.sendMessage({ ...it.at, body }).success());

  if (!t.verify(prompts.length > 0, 'No prompt had the new message.', promptRules.message)) t.stop();
  inspect?.(prompts[0]);
  for (const prompt of prompts.slice(0, steps.length + 1)) checkPrompt(t, it, { ...body, mark, earlier }, prompt);
  const reply = it.entries.at(-1);
  if (reply?.role === 'assistant') reply.mark = replyMark;
  const [expected, received] = [[...texts, chunks.join('')], said.parts];
  if (received && said.error === undefined && (await link(t)).relayed) {
    // A stream that differs from the model differs from what was stored too, so that is one finding.
    const details = { rule: body.stream ? it.last.rule : replies, expected, received };
    const isFaithful = inOrder(received.join('\n\n'), expected);
    if (!t.verify(isFaithful, 'The reply is not what the model said.', details)) it.doubted = true;
    else if (said.separate && texts.length > 0)
      t.verify(received.length >= expected.length, 'Messages ran together.', details, joined);
  }
  return { ...said, prompts };
}

interface Stall extends Pick<SendMessageRequest, 'stream' | 'customTools'>, Pick<Reply, 'hold'> {
  /** How long the model stalls at most, from when it gets the prompt. */
  ms: number;
  about?: string;
  /** Runs while the model stalls. The stall ends when it does. */
  meanwhile?(): Promise<unknown>;
}

/** Sends a turn whose model stalls, and waits for it and for `meanwhile`. `expired` says if the stall took all of `ms`. */
export async function stallTurn(t: Context, { at }: Conversation, stall: Stall) {
  const { hold = 'start', ms, about, meanwhile, ...fields } = stall;
  const [message, timeoutMs, over] = [t.unique(), ms + 60_000, new AbortController()];
  let expired = false;
  let other: Promise<unknown> | undefined;
  async function release(script: Script): Promise<void> {
    const arrived = await script.until((prompts) => prompts.length > 0 || over.signal.aborted, timeoutMs);
    if (!arrived || over.signal.aborted) return;
    other = meanwhile?.();
    other?.then(script.release, script.release);
    expired = await delay(ms, true, { signal: over.signal }).catch(() => false);
    script.release();
  }
  try {
    const heard = await overhear(t, message, [{ text: ['One moment, please. ', 'Here it is.'], hold }], (script) => {
      void release(script);
      return t.api.sendMessage({ ...at, timeoutMs, about, body: { message, ...fields } }).response();
    });
    return { answer: heard.result, prompt: heard.prompt, expired };
  } finally {
    over.abort();
    await other;
  }
}
