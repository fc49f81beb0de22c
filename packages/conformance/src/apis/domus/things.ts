import { randomUUID } from 'node:crypto';
import type { ModelMessage } from '../../generated/domus/types.gen.ts';
import { type Caller, owner } from './callers.ts';
import { ask } from './envelope.ts';
import { adding, type Place, sending, textBlock } from './requests.ts';
import { voice } from './rules.ts';
import { round } from './segments.ts';
import type { DomusTrial } from './types.ts';

/** A conversation of the run's own, with its first turn, which is completed and holds `mark`. */
export interface Thing extends Place {
  turn: string;
  mark: string;
}

export async function newChat(t: DomusTrial, as: Caller = owner): Promise<Thing> {
  const mark = t.mark();
  const data = await ask(t, sending({ as }, [textBlock(`${mark} Say hello.`)]));
  return { id: data.conversation_id, as, turn: data.turn_id, mark };
}

/** It costs no model turn. */
export async function newVoice(
  t: DomusTrial,
  as: Caller = owner,
  messages: (mark: string) => ModelMessage[] = round,
): Promise<Thing> {
  const mark = t.mark();
  const place = { id: randomUUID(), as };
  const data = await ask(t, adding(place, messages(mark), { is_new: true, title: mark }));
  const moved = { message: 'The conversation got another id.', expected: place.id, received: data.conversation_id };
  if (!t.check(voice.creates, data.conversation_id === place.id, moved)) t.stop();
  return { ...place, turn: data.turn_id, mark };
}

/** A conversation that is never written to again. None can be deleted, so scenarios that only read share one. */
export function restingChat(t: DomusTrial, tenant = 0): Promise<Thing> {
  return t.shared(`chat ${tenant}`, () => newChat(t, { tenant }));
}
