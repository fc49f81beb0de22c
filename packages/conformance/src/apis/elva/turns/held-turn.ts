import { setTimeout as delay } from 'node:timers/promises';
import { unheard } from '../../../engine/overhear.ts';
import type { Answer } from '../../../engine/trial.ts';
import type { CustomTool } from '../../../generated/elva/types.gen.ts';
import type { Reply } from '../../../listeners/model.ts';
import type { Prompt } from '../../../listeners/prompt.ts';
import type { Conversation } from '../model/conversation.ts';
import type { Elva, ElvaTrial } from '../types.ts';

export interface Hold {
  stream?: boolean;
  where: NonNullable<Reply['hold']>;
  /** How long the model stalls at most, from when it gets the prompt. */
  ms: number;
  customTools?: CustomTool[];
  about?: string;
  /** Runs while the model stalls. The stall ends when it does. */
  meanwhile?: () => Promise<unknown>;
}

export interface Held {
  exchange: Answer<Elva, 'sendMessage'>;
  prompt: Prompt;
  /** Whether the stall lasted all of its time. */
  expired: boolean;
}

/** Sends a turn whose model stalls. It resolves when the turn and `meanwhile` are both over. */
export async function holdTurn(t: ElvaTrial, { at }: Conversation, hold: Hold): Promise<Held> {
  const { stream, where, ms, customTools, about, meanwhile } = hold;
  const message = t.mark();
  const script = t.listener('model').script(message, [{ text: ['One moment, please. ', 'Here it is.'], hold: where }]);
  const over = new AbortController();
  let expired = false;
  let aside: Promise<unknown> | undefined;

  void script
    .until((prompts) => prompts.length > 0 || over.signal.aborted, ms + 60_000)
    .then(async (arrived) => {
      if (!arrived || over.signal.aborted) return;
      aside = meanwhile?.();
      aside?.then(script.release, script.release);
      expired = await delay(ms, true, { signal: over.signal }).catch(() => false);
      script.release();
    });
  try {
    const exchange = await t.call('sendMessage', {
      ...at,
      timeoutMs: ms + 60_000,
      about,
      body: { message, stream, customTools },
    });
    const prompt = script.prompts[0] ?? unheard(t, 'The turn did not reach the model listener.');
    return { exchange, prompt, expired };
  } finally {
    over.abort();
    script.release();
    await aside;
  }
}
