import type { Agent as CoreAgent } from '../../directory/agent.ts';
import type { Credential as CoreCredential } from '../../directory/credential.ts';
import { type Tenant as CoreTenant, directoryOf } from '../../directory/directory.ts';
import { type Owned, ownedCollection } from '../../directory/owned.ts';
import type { CreateTicketRequest, HistoryMessage } from '../../generated/velents/types.gen.ts';
import type { ContactScript } from '../../ports/channel.ts';
import type { Ids } from '../../ports/ids.ts';
import type { MessageLog } from '../../ports/store.ts';

// Tenants and agents have whole numbers as ids on the wire, and their decimal text in the store.

export interface Category {
  id: number;
  name: string;
}

export interface Tenant extends CoreTenant {
  subdomain: string;
  categories: Category[];
}

export interface Agent extends CoreAgent {
  publicName: string;
  channelIds: number[];
  valueKeys: string[];
  script?: ContactScript;
}

/** An agent's token has `agentId`, and a support token has `abilities`. */
export interface Credential extends CoreCredential {
  agentId?: string;
  abilities?: string[];
}

/** The vendor names only the first. */
export const TICKET_STATUSES = ['human_pending', 'human_active', 'resolved', 'closed'] as const;
export type TicketStatus = (typeof TICKET_STATUSES)[number];

export interface Ticket extends Owned {
  conversationId: string;
  subject: string;
  status: TicketStatus;
  priority: NonNullable<CreateTicketRequest['priority']>;
  channel: string;
  identifier?: string;
  category?: Category;
  tags: string[];
  /** The name of the operator who answered first. */
  assignee?: string;
}

export interface Message {
  id: string;
  author: HistoryMessage['author'];
  body: string;
  createdAt: number;
}

/** The key of the ticket that a conversation belongs to. */
export const withConversation = (conversationId: string): string => `conversation/${conversationId}`;

export const { tenants, credentials, agents } = directoryOf<Tenant, Credential, Agent>('velents');
export const messages: MessageLog<Message> = { name: 'velents/messages', firstPosition: 0 };
export const tickets = ownedCollection<Ticket>('velents/tickets', {
  keys: ({ conversationId }) => [withConversation(conversationId)],
  rank: ({ createdAt }) => createdAt,
});

type Prefix = 'bat' | 'cnv' | 'evt' | 'msg' | 'tkt' | 'whk';

export const newId = (ids: Ids, prefix: Prefix): string =>
  ids.opaque?.() ?? `${prefix}_${ids.alphanumeric(26).toUpperCase()}`;
export const newAgentToken = (ids: Ids): string => `agt_${ids.alphanumeric(48)}`;
export const newSupportToken = (ids: Ids, tenantId: number | string): string =>
  `Turnwise_${tenantId}_PersonalAccessToken_${ids.alphanumeric(40)}`;
