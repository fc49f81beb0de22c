import { Refusal } from '../../http/refusal.ts';
import { isoTime } from '../../ports/clock.ts';
import { lockOf, type Reader } from '../../ports/store.ts';
import { listMessages, showList } from '../../store/long-list.ts';
import { type Caller, type Handler, tenantOf } from './caller.ts';
import { type Message, messages, type Ticket, tickets, withConversation } from './records.ts';
import { addCustomerMessage } from './support-desk.ts';

async function ticketFor(db: Reader, { tenantId }: Caller, conversationId: string): Promise<Ticket> {
  const [ticket] = await db.find(tickets, { keys: [withConversation(conversationId)], limit: 1 });
  if (!ticket || ticket.tenantId !== tenantId) throw new Refusal(404, 'Conversation not found.');
  return ticket;
}

export const sendMessage: Handler<'sendMessage'> = ({ path, body: { message } }, context) =>
  context.store.write(lockOf(messages, path.Conversation), async (db) => {
    const ticket = await ticketFor(db, context.caller, path.Conversation);
    const tenant = await tenantOf(db, context.caller);
    const { id, body, createdAt } = await addCustomerMessage(db, context, tenant, ticket, message);
    const data = { id, conversation_id: ticket.conversationId, body, created_at: isoTime(createdAt) };
    return { status: 200, body: { data } };
  });

export const getHistory: Handler<'getHistory'> = ({ path }, { store, caller }) =>
  store.read(async (db) => {
    const { conversationId } = await ticketFor(db, caller, path.Conversation);
    const list = await listMessages(db, messages, conversationId);
    const { items: data, rest } = showList(store, list, ['data'], (found) => found.map(showMessage));
    return { status: 200, body: { data }, rest };
  });

const showMessage = ({ id, author, body, createdAt }: Message) => ({
  id,
  author,
  body,
  created_at: isoTime(createdAt),
});
