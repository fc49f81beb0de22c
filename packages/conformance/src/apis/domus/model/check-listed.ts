import { asWritten, like } from '../../../engine/expectation.ts';
import type { Conversation as Listed } from '../../../generated/domus/types.gen.ts';
import { findListed } from '../reads.ts';
import { lists, voice } from '../rules.ts';
import type { DomusTrial } from '../types.ts';
import { type Conversation, chatTurns } from './model.ts';

export const listRules = [lists.complete, lists.seconds, lists.activeTurn];

/** Wide enough for any clock, and too narrow for a time in another unit. */
const isUnixSeconds = (time: number): boolean => time > 1e8 && time < 1e11;

/** Finds the conversation in the list, and holds its row to the model. */
export async function checkListed(t: DomusTrial, conversation: Conversation): Promise<Listed | undefined> {
  const { id, as, title } = conversation;
  const { rows, searched } = await findListed(t, id, as);
  if (!searched) t.undecided('The list of conversations is too long to search.', 'Give a user who has fewer.');
  const [row] = rows;
  const listed = { message: `The conversation is listed ${rows.length} times.`, expected: id };
  if (!t.check(lists.complete, rows.length === 1, listed) || !row) return undefined;

  const { updated_at: time, active_turn_id: active } = row;
  if (typeof time === 'number') {
    t.check(lists.seconds, isUnixSeconds(time), { message: 'updated_at is no time in seconds.', received: time });
  }
  // A voice turn can still be appended to, so it may count as active.
  const over = chatTurns(conversation).some((turn) => turn.id === active && turn.via !== 'stream');
  t.check(lists.activeTurn, !over, { message: 'A completed turn is shown as active.', received: active });
  if (title !== undefined) {
    t.same(voice.creates, like({ title: asWritten('title', title) }), row, 'The list shows another title.');
  }
  return row;
}
