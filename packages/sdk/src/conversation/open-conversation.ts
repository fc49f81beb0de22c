import type * as DomusApi from '../apis/domus/index.ts';
import type * as ElvaApi from '../apis/elva/index.ts';
import type * as SoatApi from '../apis/soat/index.ts';
import type * as VelentsApi from '../apis/velents/index.ts';
import { createConversation } from './create-conversation.ts';
import type { Driver, Opening } from './driver.ts';
import { openDomus } from './drivers/domus.ts';
import { openElva } from './drivers/elva.ts';
import { openSoat } from './drivers/soat.ts';
import { openVelents } from './drivers/velents.ts';
import { required } from './required.ts';
import type { BaseConversation, Conversation, Vendor } from './types.ts';

/** A client of any of the four vendors. */
export type AnyClient = ElvaApi.Elva | SoatApi.Soat | VelentsApi.Velents | DomusApi.Domus;

/** With an `id`, that conversation goes on. Without one, the fields make a new one. */
type NewOrResumed<Fields> = { signal?: AbortSignal | undefined } & (
  | (Fields & { id?: string | null | undefined })
  | (Partial<Fields> & { id: string })
);

/** What `openConversation` takes for a client. */
export type ConversationSettings<Client extends AnyClient> = Client extends ElvaApi.Elva
  ? NewOrResumed<ElvaApi.CreateConversationRequest>
  : Client extends SoatApi.Soat
    ? NewOrResumed<SoatApi.CreateConversationRequest & { agentId: string }>
    : Client extends VelentsApi.Velents
      ? NewOrResumed<VelentsApi.CreateTicketRequest>
      : // Domus has one assistant. It takes `agentId` so that an app can change its vendor and keep its settings.
        NewOrResumed<Partial<DomusApi.SendMessageRequestMetadata> & { agentId?: string | undefined }>;

interface Own<Name extends Vendor, Client, Raw> {
  readonly vendor: Name;
  /** The client that it was opened with, for the vendor's other operations. */
  readonly client: Client;
  /** What the vendor answered when the conversation was made or found. */
  readonly raw: Raw;
}

/** What `openConversation` gives for a client. */
export type ConversationOf<Client extends AnyClient> = Client extends ElvaApi.Elva
  ? Conversation<ElvaApi.TranscriptMessage, Omit<ElvaApi.SendMessageParams['body'], 'message'>> &
      Own<'elva', Client, ElvaApi.CreatedConversation | ElvaApi.Conversation> & { readonly id: string }
  : Client extends SoatApi.Soat
    ? Conversation<
        SoatApi.ConversationMessageRecord,
        Omit<SoatApi.GenerateConversationMessageRequest, 'agent_id' | 'stream'>
      > &
        Own<'soat', Client, SoatApi.ConversationRecord> & { readonly id: string }
    : Client extends VelentsApi.Velents
      ? BaseConversation<VelentsApi.HistoryMessage> &
          Own<'velents', Client, VelentsApi.Ticket | undefined> & { readonly id: string }
      : Conversation<DomusApi.Message, Partial<Pick<DomusApi.SendMessageRequest, 'metadata'>>> &
          Own<'domus', Client, undefined>;

/** Each client is known by a method that only it has. */
function openDriver(client: AnyClient | undefined, settings: Opening): Promise<Driver> {
  if (client && 'streamMessage' in client) return openElva(client, settings);
  if (client && 'generateConversationMessage' in client) return openSoat(client, settings);
  if (client && 'createTicket' in client) return openVelents(client, settings);
  return openDomus(required('client', client?.followTurn && client), settings);
}

/**
 * Begins a conversation, or with `id` goes on with one. Elva and SOAT need an `agentId` to begin, Velents the
 * `subject` of a ticket, and Domus nothing. An `id` that the vendor does not know is an `ApiError`.
 */
export function openConversation<Client extends AnyClient>(
  client: Client,
  settings: ConversationSettings<Client>,
): Promise<ConversationOf<Client>>;
export function openConversation(client: DomusApi.Domus): Promise<ConversationOf<DomusApi.Domus>>;
export async function openConversation(client: AnyClient, settings: object = {}): Promise<unknown> {
  const driver = await openDriver(client, settings);
  return Object.assign(createConversation(driver), { vendor: driver.vendor, client, raw: driver.raw });
}
