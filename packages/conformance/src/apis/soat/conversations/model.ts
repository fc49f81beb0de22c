import type { JsonObject } from '../../../contract/json.ts';
import type { OperationOf } from '../../../engine/api.ts';
import type { Call } from '../../../engine/exchange.ts';
import { asWritten, instant, like, optional } from '../../../engine/expectation.ts';
import { state } from '../rules.ts';
import type { Thing } from '../things.ts';
import type { Soat, SoatTrial } from '../types.ts';

export type Status = 'open' | 'closed';
export type Facet = 'conversation' | 'messages' | 'tags';

export interface Message {
  id: string;
  position?: number;
  role?: string;
  content?: string | null;
  actorId?: string | null;
  agentId?: string | null;
  metadata?: JsonObject | null;
}

/** What a conversation must look like. A field that is `undefined` is not known, and is not compared. */
export interface Conversation extends Thing {
  status: Status;
  deleted: boolean;
  name?: string | null;
  actorId?: string | null;
  projectId?: string;
  createdAt?: string;
  /** By position. */
  messages: Message[];
  removed: Message[];
  tags: Record<string, string>;
  /** Facets where a read and a write have disagreed. It is not known which was right, so no other rule takes the blame. */
  doubted: Set<Facet>;
}

/** Slots 0 and 1 are the first tenant's. Slot 2 is the second's, if there is one. */
export interface Model {
  slots: (Conversation | undefined)[];
  lastWrite?: OperationOf<Soat>;
}

export function expectedRecord({ id, status, name, actorId, projectId, createdAt }: Conversation): unknown {
  return like({
    id: optional(id),
    status,
    name: asWritten('conversation name', name),
    actor_id: actorId ?? optional(actorId),
    project_id: optional(projectId),
    created_at: optional(instant(createdAt)),
  });
}

export function expectedMessage({ id, position, role, content, actorId, agentId, metadata }: Message): unknown {
  return like({
    document_id: optional(id),
    position: optional(position),
    role,
    content: asWritten('message text', content),
    actor_id: actorId ?? optional(actorId),
    agent_id: agentId ?? optional(agentId),
    metadata: asWritten('message metadata', metadata),
  });
}

export function nextPosition({ messages }: Conversation): number | undefined {
  const positions = messages.map(({ position }) => position);
  return positions.every((position) => typeof position === 'number') ? Math.max(-1, ...positions) + 1 : undefined;
}

/**
 * Takes an operation's transition from the conversation's status. On a deleted one the request must be refused, and
 * `whileLive` does not run.
 */
export async function onConversation(
  t: SoatTrial,
  conversation: Conversation,
  [operation, call, to]: [OperationOf<Soat>, Call, string?],
  whileLive: (call: Call) => Promise<unknown>,
): Promise<void> {
  const request = { ...conversation.at, ...call };
  if (!conversation.deleted) {
    await t.through(['conversation', conversation.status, operation, to], () => whileLive(request));
    return;
  }
  await t.through(['conversation', 'deleted', operation], async () => {
    t.refused(
      state.deletedIsGone,
      await t.call(operation, { ...request, about: 'deleted-conversation' }),
      'a deleted conversation',
      [404],
      'conversation',
    );
  });
}
