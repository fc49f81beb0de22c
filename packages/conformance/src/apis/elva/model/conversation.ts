import type { JsonObject } from '../../../contract/json.ts';
import type { Call } from '../../../engine/exchange.ts';
import type { Rule } from '../../../engine/rule.ts';
import { conversations } from '../rules.ts';
import type { ElvaOperation, ElvaTrial } from '../types.ts';

/** The write that answers for a part of a conversation, and the rule that it breaks if that part is wrong. */
export interface Blame {
  rule: Rule;
  operation: ElvaOperation;
}

/** A message that the history must have. */
export interface Entry extends Blame {
  role: 'user' | 'assistant' | 'admin';
  /** A reply has one part for each assistant message. A server may store them apart or joined. */
  parts: string[];
  /** What stands for it in a prompt, if the model listener wrote it. */
  mark?: string;
  username?: string;
  /** What the caller stored beside a manual message. */
  metadata?: JsonObject;
  /** The time that its write gave, and the time that the first read gave. */
  writtenAt?: string;
  readAt?: string;
}

/** A value that prompts must hold. Its mark tells it from every other. */
export interface Setting<T> {
  mark: string;
  value: T;
  /** The rule that is broken if a prompt lacks it. */
  rule: Rule;
}

/** What the suite knows of a conversation that it made. */
export interface Conversation {
  id: string;
  at: Call & { path: { conversationId: string } };
  agentId: string;
  createdAt?: string;
  /** `createdAt` as the first read gave it. */
  readCreatedAt?: string;
  ended: boolean;
  /** The status that its last read before the end gave. */
  liveStatus?: string | null;
  entries: Entry[];
  /** How many of the entries a read has shown. */
  seen: number;
  last: Blame;
  /** The entries are no longer certain, so the transcript is not judged again. */
  doubted: boolean;
  ranTools: boolean;
  messageIds: string[];
  /** Its agent's model is the model listener. */
  listened: boolean;
  system?: Setting<string>;
  metadata?: Setting<JsonObject>;
  /** What no later prompt may hold. */
  withdrawn: (Blame & { mark: string; what: string })[];
}

export interface Opening {
  tenant?: number;
  token?: string;
  agentId?: string;
  /** The body besides the agent. Default: metadata that marks the conversation as the run's. */
  fields?: JsonObject;
}

export async function newConversation(t: ElvaTrial, opening: Opening = {}): Promise<Conversation> {
  const {
    tenant = 0,
    token,
    agentId = t.fixture('agentId', tenant),
    fields = { metadata: { run: t.mark() } },
  } = opening;
  const { body } = await t.ok('createConversation', { tenant, token, body: { agentId, ...fields } });
  const id = body.conversationId;
  t.check(conversations.created, Boolean(id), { message: 'The answer has no conversationId.', cause: 'no-id' });
  if (typeof id !== 'string' || id === '') t.stop();
  t.same(
    conversations.created,
    agentId.toLowerCase(),
    lowerCased(body.agentId),
    'The answer has not the agent asked for.',
  );
  return {
    id,
    at: { tenant, token, path: { conversationId: id } },
    agentId,
    createdAt: body.createdAt,
    ended: false,
    entries: [],
    seen: 0,
    last: { rule: conversations.created, operation: 'createConversation' },
    doubted: false,
    ranTools: false,
    messageIds: [],
    listened: false,
    withdrawn: [],
  };
}

/** A UUID is the same in either case. */
export const lowerCased = (id: unknown): unknown => (typeof id === 'string' ? id.toLowerCase() : id);
