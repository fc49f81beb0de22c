import { valueAt } from '../../../contract/json.ts';
import { unheard } from '../../../engine/overhear.ts';
import type { Script } from '../../../listeners/model.ts';
import { overheard, owner } from '../callers.ts';
import { ask } from '../envelope.ts';
import { activeTurn } from '../reads.ts';
import { type Place, sending, textBlock } from '../requests.ts';
import { newChat, type Thing } from '../things.ts';
import type { DomusTrial } from '../types.ts';
import { eventually } from './eventually.ts';

/** A stream-mode turn in a conversation whose first turn is completed. */
export interface Started {
  place: Thing;
  turn: string;
  /** It stands in the user's message. */
  mark: string;
  /** Set if the model listener holds the reply, so that the turn is sure to be active. `ending` is still to come. */
  held?: { script: Script; ending: string };
}

/** How long the target may take to answer a stream-mode send, and then to ask the model. */
const patienceMs = 15_000;

/** How long a model may take over a turn. */
export const modelMs = 20_000;

/** It takes a model a while, and so it does one that only repeats the words. */
export const slowTask = `Spell out the numbers from one to sixty. ${'Take your time. '.repeat(20)}`;

export const canHold = (t: DomusTrial): boolean => Boolean(t.session.listeners.model && t.tenant().listenerFamilyId);

/** A conversation for `withActiveTurn`. Its first turn may also make the title, so that is not the one to hold. */
export const stage = (t: DomusTrial): Promise<Thing> => newChat(t, canHold(t) ? overheard(t) : owner);

/** Starts a turn and uses it at once. Unless it is held, it may be over all the same. */
export async function withActiveTurn<T>(
  t: DomusTrial,
  place: Thing,
  use: (started: Started) => Promise<T>,
): Promise<T> {
  const [mark, ending] = [t.mark(), t.mark()];
  const start = async (): Promise<Started> => {
    const data = await ask(t, sending(place, [textBlock(`${mark} ${slowTask}`)], { stream_enabled: true }));
    return { place, turn: data.turn_id, mark };
  };
  if (!canHold(t)) return use(await start());

  const script = t.listener('model').script(mark, [{ text: ['Well, ', ending], hold: 'middle' }]);
  let waitedFor = false;
  const patience = setTimeout(() => {
    waitedFor = true;
    script.release();
  }, patienceMs);
  try {
    const started = await start().finally(() => clearTimeout(patience));
    if (waitedFor) t.inapplicable('A stream-mode send did not answer while its turn was active.');
    if (!(await script.until((prompts) => prompts.length > 0, patienceMs)))
      unheard(t, 'No prompt of a stream-mode turn reached the model listener.');
    return await use({ ...started, held: { script, ending } });
  } finally {
    script.release();
  }
}

/** Waits while the list shows the turn as active. False if it still does. */
export async function awaitEnd(t: DomusTrial, place: Place, turn: string): Promise<boolean> {
  const read = (): Promise<string | undefined> => activeTurn(t, place);
  return (await eventually(t, modelMs, read, (active) => active !== turn)) !== turn;
}

export function hasSuggestions({ ok, body }: { ok: boolean; body: unknown }): boolean {
  const items = valueAt(body, ['data', 'items']);
  return ok && Array.isArray(items) && items.length > 0;
}
