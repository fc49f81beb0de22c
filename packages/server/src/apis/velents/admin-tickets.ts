import { isoTime, type Reader } from '@turnwise/domain';
import { records, replyToTicket, setTicketStatus } from '@turnwise/domain/velents';
import { suggest, UserError } from '@turnwise/files';
import { type Actions, type AdminRequest, change, type Row, type Tenancy } from '../../admin/admin-api.ts';
import { listOwned } from '../../admin/tenants.ts';

const { tickets, messages, TICKET_STATUSES } = records;

const summary = ({ id, tenantId, status, priority, assignee, subject, createdAt }: records.Ticket): Row => ({
  id,
  tenantId,
  status,
  priority,
  assignee,
  subject,
  createdAt: isoTime(createdAt),
});

const showMessage = ({ id, author, body, createdAt }: records.Message): Row => ({
  id,
  createdAt: isoTime(createdAt),
  from: author?.type,
  name: author?.name,
  body,
});

function parseStatus(text: unknown): records.TicketStatus {
  const status = TICKET_STATUSES.find((known) => known === text);
  if (!status) throw new UserError(`There is no status "${text}". ${suggest(String(text), TICKET_STATUSES)}`);
  return status;
}

async function findTicket(db: Reader, { args: [id = ''] }: AdminRequest): Promise<records.Ticket> {
  const ticket = await db.get(tickets, id);
  if (!ticket) throw new UserError(`There is no ticket "${id}". See: turnwise admin tickets list`);
  return ticket;
}

/** The support desk's side of tickets, which no operation of the API has. */
export function ticketActions(tenancy: Tenancy): Actions {
  return {
    async list(request) {
      const wanted = request.fields.status === undefined ? undefined : parseStatus(request.fields.status);
      const all = await request.store.read((db) => listOwned(db, tenancy, request, tickets));
      return all.filter(({ status }) => !wanted || status === wanted).map(summary);
    },

    show: (request) =>
      request.store.read(async (db) => {
        const ticket = await findTicket(db, request);
        const { conversationId, channel, identifier, category, tags } = ticket;
        const details = { conversationId, channel, identifier, category: category?.name, tags };
        return {
          ...summary(ticket),
          ...details,
          messages: (await db.messages(messages, conversationId)).map(showMessage),
        };
      }),

    reply: (request) =>
      change(request, async (db) => {
        const { message, operator, status } = request.fields as Partial<Record<string, string>>;
        if (!message?.trim()) throw new UserError('The reply is empty. Give --message TEXT or --message-file FILE.');
        const { id } = await findTicket(db, request);
        if (status !== undefined) await setTicketStatus(db, id, parseStatus(status));
        return { ticketId: id, ...showMessage(await replyToTicket(db, request, id, { body: message, operator })) };
      }),

    status: (request) =>
      change(request, async (db) => {
        const { id } = await findTicket(db, request);
        return summary(await setTicketStatus(db, id, parseStatus(request.args[1])));
      }),
  };
}
