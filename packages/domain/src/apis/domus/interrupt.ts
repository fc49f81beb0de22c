import { invalid, Refusal } from '../../http/refusal.ts';
import type { Handler } from './caller.ts';
import { conversationLock, loadConversation } from './conversations.ts';
import { success } from './protocol.ts';
import { canonical } from './records.ts';
import { endTurn, loadTurn } from './turns.ts';

export const interruptChatTurn: Handler<'interruptChatTurn'> = ({ path, body }, context) => {
  if (canonical(path.id) !== canonical(body.turn_id)) {
    throw invalid({ in: 'body', field: ['turn_id'], problem: 'must be the turn that the path names' });
  }
  return context.store.write(conversationLock(body.conversation_id), async (db) => {
    const turn = await loadTurn(db, await loadConversation(db, context.caller, body.conversation_id), body.turn_id);
    if (turn.status === 'active') await endTurn(db, context, turn, 'interrupted');
    else if (turn.status !== 'interrupted') throw new Refusal(409, `The turn has ${turn.status} already.`);
    return success({});
  });
};
