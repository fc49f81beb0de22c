import type { RuleResponse, Script } from '../../packs/authoring.ts';
import { unheard } from '../overhear.ts';
import { overheard, owner } from './callers.ts';
import { activeIn } from './list.ts';
import { ask, type Place, resultOf } from './requests.ts';
import type { Context } from './rule.ts';
import { newChat, type Thing } from './things.ts';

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

const canHold = (t: Context): boolean => Boolean(t.listeners.model && t.tenant().listenerFamilyId);

/** A conversation for `withActiveTurn`. Its first turn may also make the title, so that is not the one to hold. */
export const stage = (t: Context): Promise<Thing> => newChat(t, canHold(t) ? overheard(t) : owner);

/** Starts a turn and uses it at once. Unless it is held, it may be over all the same. */
export async function withActiveTurn<T>(t: Context, place: Thing, use: (started: Started) => Promise<T>): Promise<T> {
  const [mark, ending] = [t.unique(), t.unique()];
  const start = async () => (await ask(t, place.sending(`${mark} ${slowTask}`, { stream_enabled: true }))).turn_id;
  if (!canHold(t)) return use({ place, mark, turn: await start() });

  const script = t.listener('model').script(mark, [{ text: ['Well, ', ending], hold: 'middle' }]);
  let waitedFor = false;
  const patience = setTimeout(() => {
    waitedFor = true;
    script.release();
  }, patienceMs);
  try {
    const turn = await start().finally(() => clearTimeout(patience));
    if (waitedFor) t.skip('A stream-mode send did not answer while its turn was active.');
    const isHeard = await script.until((prompts) => prompts.length > 0, patienceMs);
    if (!isHeard) unheard(t, 'No prompt of a stream-mode turn reached the model listener.');
    return await use({ place, mark, turn, held: { script, ending } });
  } finally {
    script.release();
  }
}

/** Reads until `isDone`, or until the waits add up to `ms`. Only the last read is a step of a finding. */
export async function eventually<T>(t: Context, ms: number, read: () => Promise<T>, isDone: (value: T) => boolean) {
  for (let waited = 0, wait = 40; ; waited += wait, wait = Math.min(2 * wait, 2000)) {
    const { value, show } = await t.aside(read);
    if (isDone(value) || waited >= ms) {
      show();
      return value;
    }
    await t.sleep(wait);
  }
}

/** Waits, aside, while the list shows the turn as active. False if it still does. */
export async function awaitEnd(t: Context, place: Place, turn: string): Promise<boolean> {
  const hasEnded = async () => (await activeIn(t, place)) !== turn;
  return (await t.aside(() => eventually(t, modelMs, hasEnded, Boolean))).value;
}

export function hasSuggestions(answer: RuleResponse<unknown>): boolean {
  const items = resultOf(answer, 'items');
  return answer.ok && Array.isArray(items) && items.length > 0;
}
