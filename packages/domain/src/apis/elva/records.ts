import { directoryOf } from '../../directory/directory.ts';
import { type Owned, ownedCollection } from '../../directory/owned.ts';
import type { Ids } from '../../ports/ids.ts';
import type { PromptMessage } from '../../ports/model.ts';
import type { MessageLog } from '../../ports/store.ts';

export interface Conversation extends Owned {
  agentId: string | null;
  status: 'active' | 'ended';
  /** Goes to the model on every turn. */
  systemMessage?: string;
  metadata: Record<string, unknown>;
}

/** What a transcript holds. A `system` entry records the system message of one turn. */
export type Entry =
  PromptMessage | { role: 'admin'; content: string; username: string; metadata?: Record<string, unknown> };

export type Message = Entry & { id: string; createdAt: number };

export const { tenants: companies, credentials, providers, agents } = directoryOf('elva');
export const conversations = ownedCollection<Conversation>('elva/conversations');
export const messages: MessageLog<Message> = { name: 'elva/messages', firstPosition: 0 };

export const KEY_FORMAT = /^be_[0-9a-fA-F]{64}$/;
export const newKey = (ids: Ids): string => `be_${ids.hex(64)}`;
