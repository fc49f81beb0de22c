import { directoryOf } from '../../directory/directory.ts';
import { type Owned, ownedCollection } from '../../directory/owned.ts';
import type { ConversationStatus, MessageRole, Tags } from '../../generated/soat/types.gen.ts';
import type { Ids } from '../../ports/ids.ts';
import type { Collection, MessageLog } from '../../ports/store.ts';

export interface User {
  id: string;
  projectIds: string[];
}

export interface Actor extends Owned {
  name: string;
  type?: string;
  externalId?: string;
  chatId?: string;
  tags?: Tags;
}

export interface Document extends Owned {
  content: string;
}

export interface Conversation extends Owned {
  name: string | null;
  status: ConversationStatus;
  actorId: string | null;
  tags: Tags;
  /** Who wrote in it and how much, so that neither the actor list nor the filter reads the messages. */
  authors: { actorId: string; messages: number }[];
  updatedAt: number;
}

/** A message is also a document of its conversation's project, under the same id. */
export interface Message {
  id: string;
  role: MessageRole;
  content: string;
  actorId: string | null;
  agentId: string | null;
  metadata: Record<string, unknown> | null;
}

export interface Chat extends Owned {
  providerId: string;
  name: string | null;
  systemMessage: string | null;
  model: string | null;
}

/** The key of a project's conversations that an actor owns or wrote in. */
export const withActor = (projectId: string, actorId: string): string => JSON.stringify([projectId, actorId]);

export const { tenants: projects, credentials, providers, agents } = directoryOf('soat');
export const users: Collection<User> = { name: 'soat/users' };
export const actors = ownedCollection<Actor>('soat/actors');
export const documents = ownedCollection<Document>('soat/documents');
export const chats = ownedCollection<Chat>('soat/chats');
export const messages: MessageLog<Message> = { name: 'soat/messages', firstPosition: 0 };
export const conversations = ownedCollection<Conversation>('soat/conversations', {
  keys: ({ tenantId, actorId, authors }) =>
    [actorId, ...authors.map((author) => author.actorId)].flatMap((id) => (id ? [withActor(tenantId, id)] : [])),
});

type Prefix = 'act' | 'agt' | 'aip' | 'cht' | 'conv' | 'doc' | 'gen' | 'proj' | 'trc' | 'usr';

export const newId = (ids: Ids, prefix: Prefix): string => ids.opaque?.() ?? `${prefix}_${ids.alphanumeric(16)}`;
export const newKey = (ids: Ids): string => `sk_${ids.hex(48)}`;
