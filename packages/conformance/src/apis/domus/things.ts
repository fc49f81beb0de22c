import { owner } from './callers.ts';
import { round } from './contents.ts';
import { ask, type Place, placeOf, sending } from './requests.ts';
import { type Context, insist, promisesOf } from './rule.ts';

/** A conversation of the run's own, with its first turn, which is completed and holds `mark`. */
export type Thing = Place & { turn: string; mark: string };

export async function newChat(t: Context, as = owner): Promise<Thing> {
  const mark = t.unique();
  const { conversation_id: id, turn_id: turn } = await ask(t, sending(as, `${mark} Say hello.`));
  return { ...placeOf(as, id), turn, mark };
}

/** A conversation that is never written to again. None can be deleted, so checks that only read share one. */
export const restingChat = (t: Context, tenant = 0) => t.run.once(`chat ${tenant}`, () => newChat(t, { tenant }));

export const onAdd = promisesOf('addVoiceAgentMessagesLLMF');
export const creates = onAdd(
  'voice/creates-when-new',
  'With is_new, and only then, add-messages creates the conversation, under the given id and title.',
);

/** It costs no model turn. */
export async function newVoice(t: Context, as = owner, messages = round): Promise<Thing> {
  const [place, mark] = [placeOf(as), t.unique()];
  const request = place.adding(messages(mark), { is_new: true, title: mark });
  const { conversation_id: id, turn_id: turn } = await ask(t, request);
  insist(t, id === place.id, 'The conversation got another id.', { rule: creates, expected: place.id, received: id });
  return { ...place, turn, mark };
}
