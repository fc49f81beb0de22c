import { directoryOf, type Tenant } from '../../directory/directory.ts';
import { type Owned, ownedCollection } from '../../directory/owned.ts';
import type { AgentUserBrief, ContentBlock, ModelMessage } from '../../generated/domus/types.gen.ts';
import type { Thinking } from '../../ports/model.ts';
import type { Collection, MessageLog } from '../../ports/store.ts';

export interface Family extends Tenant {
  location?: string;
  locale?: string;
  /** How long the built-in engine lets a turn in stream mode stay active before it answers. */
  streamPauseMs?: number;
}

/** A role in a family. One without a user, such as a small child's, cannot sign in. */
export interface Member extends Owned {
  roleId: string;
  userId?: string;
  nickname: string;
  role?: string;
  /** `YYYY-MM-DD`. */
  birthday?: string;
  location?: string;
  brief?: Pick<AgentUserBrief, 'task' | 'calendar' | 'shopping'>;
}

/** A user in one of their families. Nobody else sees their conversations there. */
export interface Owner {
  familyId: string;
  userId: string;
}

export interface Title {
  text: string;
  emoji: string;
}

export interface Conversation extends Owned {
  userId: string;
  /** What the title is made from: the start of the first thing that the user said. */
  topic?: string;
  title?: Title;
  activeTurnId?: string;
  updatedAt: number;
}

export type Outcome = 'completed' | 'interrupted' | 'failed';

export interface TurnRef {
  id: string;
  conversationId: string;
}

export interface Turn extends TurnRef {
  status: 'active' | Outcome;
  /** The sequence of its first message. A turn in memory mode has none, and is no round. */
  sequence?: number;
  topic?: string;
  /** The messages with which our assistant has answered so far. */
  replyIds: string[];
  /** The next message waits for this turn to end. */
  awaited?: true;
  /** What the model's failure was, if that is why it failed. */
  failure?: string;
}

/** A segment as a model sees it: of a tool result, only the part that is meant for it. */
export interface Segment extends Omit<ModelMessage['segments'][number], 'tool_result'> {
  tool_result?: { tool_call_id: string; name: string; content: unknown };
}

/** One message in both of its forms: `contents` for people, and `segments` for a model. */
export interface Message {
  id: string;
  turnId: string;
  role: ModelMessage['role'];
  status: 'streaming' | Outcome;
  contents: ContentBlock[];
  segments: Segment[];
  /** Of our assistant's message that calls tools. */
  thinking?: Thinking;
  createdAt: number;
}

/** A member's record id, and the key under which their conversations are listed. */
export const ownerKey = ({ familyId, userId }: Owner): string => `${familyId}/${userId}`;

/** UUIDs are the same in either letter case. */
export const canonical = (uuid: string): string => uuid.toLowerCase();

export const { tenants: families, providers, agents } = directoryOf<Family>('domus');
export const members = ownedCollection<Member>('domus/members');
export const conversations: Collection<Conversation> = {
  name: 'domus/conversations',
  keys: ({ tenantId, userId }) => [ownerKey({ familyId: tenantId, userId })],
  rank: ({ updatedAt }) => updatedAt,
};
export const turns: Collection<Turn> = {
  name: 'domus/turns',
  keys: ({ conversationId, sequence }) => (sequence === undefined ? [] : [conversationId]),
  rank: ({ sequence = 0 }) => sequence,
};
/** A message's position is its sequence. None is ever removed, so they run from 1 to the number of messages. */
export const messages: MessageLog<Message> = { name: 'domus/messages', firstPosition: 1 };
