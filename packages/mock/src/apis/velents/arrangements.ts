import { type ContactScript, checkSchema, hashToken, invalid, type Reader, type Route } from '@turnwise/domain';
import {
  addCustomerMessage,
  openTicket,
  records,
  replyToTicket,
  setTicketStatus,
  showTicket,
  type Types,
} from '@turnwise/domain/velents';
import { requireDuration, requireKeys, requireOneOf, requireText } from '../../core/arguments.ts';
import { type Arrange, arrangeMany } from '../../core/arrange-many.ts';
import { type ArrangedMessage, withRoles } from '../../core/arranged-messages.ts';
import type { Session } from '../../core/session.ts';

type TicketStatus = records.TicketStatus;

/** What `createTicket` takes, and what only happens later. */
export interface VelentsTicket extends Partial<Types.CreateTicketRequest> {
  status?: TicketStatus;
  /** They follow `description`. Plain text is from the customer, or from the agent if the customer spoke last. */
  messages?: ArrangedMessage<'customer' | 'agent'>[];
}

export interface VelentsArrangements {
  /** Stores a ticket of the first tenant, and resolves to it as the list shows it. It spends no rate limit. */
  addTicket(ticket?: VelentsTicket): Promise<Types.Ticket>;
  /** Stores many, of which the last is the newest. `settingsFor` counts from 1. */
  addTickets(count: number, settingsFor?: (number: number) => VelentsTicket): Promise<Types.Ticket[]>;
  /** Answers a ticket as a support agent. The first to answer becomes its assignee. */
  replyToTicket(publicId: string, text: string, options?: { agentName?: string }): Promise<void>;
  setTicketStatus(publicId: string, status: TicketStatus): Promise<void>;
  /** Sets what is said in outbound conversations from now on. In a text, `{key}` stands for that value of the call. */
  setContactScript(script: ContactScript): Promise<void>;
}

export function velentsArrangements(session: () => Session, createTicket: Route, token: string): VelentsArrangements {
  const schema = createTicket.body?.schema ?? {};

  const addTicket: Arrange<VelentsTicket, Types.Ticket> = async (db, services, settings) => {
    requireKeys('A ticket', settings, [...Object.keys(schema.properties ?? {}), 'status', 'messages']);
    const { status = 'human_pending', messages = [], subject = 'A question', ...rest } = settings;
    requireStatus(status);
    const issues = checkSchema(schema, { subject, ...rest });
    if (issues.length > 0) throw new TypeError(`${invalid(...issues).message} Give what createTicket takes.`);

    const tenant = await tenantOf(db, token);
    const ticket = await openTicket(db, services, tenant, { subject, ...rest });
    const opening = rest.description === undefined ? [] : [rest.description];
    const said = withRoles([opening, messages].flat(), ['customer', 'agent']).slice(opening.length);
    for (const { role, content: body } of said) {
      if (role === 'agent') await replyToTicket(db, services, ticket.id, { body });
      else await addCustomerMessage(db, services, tenant, ticket, body);
    }
    return showTicket(await setTicketStatus(db, ticket.id, status));
  };

  return {
    addTicket: (settings = {}) => session().write((db, services) => addTicket(db, services, settings)),
    addTickets: (count, settingsFor = () => ({})) => arrangeMany(session(), count, settingsFor, numbered(addTicket)),
    replyToTicket: (id, body, { agentName: operator } = {}) =>
      session().write(async (db, services) => {
        requireText('The reply', body);
        await replyToTicket(db, services, id, { body, operator });
      }),
    setTicketStatus: (id, status) =>
      session().write(async (db) => {
        requireStatus(status);
        await setTicketStatus(db, id, status);
      }),
    setContactScript: (script) =>
      session().write(async (db) => {
        checkScript(script);
        for (const agent of await db.all(records.agents)) await db.put(records.agents, { ...agent, script });
      }),
  };
}

/** Gives the tickets that have no subject one by which a test can tell them apart. */
function numbered(addTicket: Arrange<VelentsTicket, Types.Ticket>): typeof addTicket {
  let number = 0;
  return (db, services, settings) => addTicket(db, services, { subject: `Ticket ${++number}`, ...settings });
}

async function tenantOf(db: Reader, token: string): Promise<records.Tenant> {
  const { tenantId = '' } = (await db.get(records.credentials, hashToken(token))) ?? {};
  return (await db.get(records.tenants, tenantId)) as records.Tenant;
}

const requireStatus = (status: unknown): void => requireOneOf("A ticket's status", status, records.TICKET_STATUSES);

function checkScript(script: ContactScript): void {
  requireKeys('A contact script', script, ['greeting', 'exchanges']);
  requireText('The greeting', script.greeting);
  if (!Array.isArray(script.exchanges)) throw new TypeError('exchanges is not a list. Give [] for none.');
  for (const exchange of script.exchanges) {
    requireKeys('An exchange', exchange, ['customer', 'agent', 'extracted', 'delayMs']);
    requireText("An exchange's customer", exchange.customer);
    requireText("An exchange's agent", exchange.agent);
    requireDuration('delayMs', exchange.delayMs);
  }
}
