import { isObject } from '../../../contract/json.ts';
import { asWritten, like } from '../../../engine/expectation.ts';
import type { Rule } from '../../../engine/rule.ts';
import type { ConversationMessageRecord } from '../../../generated/soat/types.gen.ts';
import { actors, messages, paging, state } from '../rules.ts';
import type { SoatTrial } from '../types.ts';
import { type Conversation, expectedMessage, expectedRecord, type Facet, type Message } from './model.ts';

/** The rule that a disagreeing read breaks, and the write that it is laid to. */
export interface Blame {
  rule: Rule;
  operation?: string;
}

export const readBack = (operation: string): Blame => ({ rule: state.readBack, operation });

/** Compares a read with the model. False if they disagree, which leaves the facet in doubt. */
function agrees(
  t: SoatTrial,
  conversation: Conversation,
  facet: Facet,
  blame: Blame,
  expected: unknown,
  received: unknown,
): boolean {
  const rule = conversation.doubted.has(facet) ? state.readBack : blame.rule;
  const { operation } = blame;
  const same = t.same(rule, expected, received, {
    message: `After ${operation ?? 'the writes'}, the ${facet} ${facet === 'conversation' ? 'reads' : 'read'} differently.`,
    operation,
    cause: rule.operation ? undefined : facet,
  });
  if (!same) conversation.doubted.add(facet);
  return same;
}

export async function readRecord(t: SoatTrial, conversation: Conversation, blame: Blame): Promise<void> {
  const { body } = await t.ok('getConversation', conversation.at);
  agrees(t, conversation, 'conversation', blame, expectedRecord(conversation), body);
  if (body.status === 'open' || body.status === 'closed') conversation.status = body.status;
  Object.assign(conversation, { name: body.name, actorId: body.actor_id });
}

export async function readTags(t: SoatTrial, conversation: Conversation, blame: Blame): Promise<void> {
  const { body } = await t.ok('getConversationTags', conversation.at);
  agrees(t, conversation, 'tags', blame, asWritten('tags', conversation.tags), body);
  conversation.tags = body;
}

/**
 * Reads the messages and takes them on. After an insert or a removal the server may renumber: then `moved` says so,
 * and only the order of the others is held to. `placed` is the one message whose position was just answered.
 */
export async function readMessages(
  t: SoatTrial,
  conversation: Conversation,
  blame: Blame,
  moved?: { placed?: Message },
): Promise<void> {
  const { body } = await t.ok('listConversationMessages', conversation.at);
  const rows = t.present(body.data, 'data').map(withoutEmptyMetadata(conversation));
  const sorted = rows.toSorted((a, b) => Number(numeric(a.position)) - Number(numeric(b.position)) || 0);
  const positions = (list: typeof rows): unknown[] => list.map(({ position }) => position);
  t.same(messages.ordered, positions(sorted), positions(rows), 'The positions do not rise.');

  // Messages that share a position may come in either order, and a placed one wherever its position puts it.
  const index = ({ id }: Message): number => sorted.findIndex((row) => row.document_id === id);
  const placed = moved?.placed;
  const expected = conversation.messages
    .filter((message) => message !== placed)
    .toSorted((a, b) => (a.position ?? 0) - (b.position ?? 0) || index(a) - index(b))
    .map((message) => (moved ? { ...message, position: undefined } : message));
  if (placed) expected.splice(index(placed) < 0 ? expected.length : index(placed), 0, placed);

  // A message that is itself stored wrongly is no fault of its placing or of another's removal.
  const ids = (list: { id?: string }[]): unknown[] => list.map(({ id }) => like({ document_id: id }));
  const inOrder = !moved || agrees(t, conversation, 'messages', blame, ids(expected), sorted);
  const contentBlame = moved ? readBack(blame.operation ?? '') : blame;
  if (
    inOrder &&
    agrees(t, conversation, 'messages', contentBlame, expected.map(expectedMessage), sorted) &&
    body.total !== undefined
  ) {
    t.same(
      paging.total,
      { total: rows.length },
      { total: body.total },
      { message: 'total is not the number of messages.', operation: 'listConversationMessages' },
    );
  }
  conversation.messages = sorted.map(toMessage);
}

export async function readActors(t: SoatTrial, conversation: Conversation): Promise<void> {
  const { body } = await t.ok('listConversationActors', conversation.at);
  if (conversation.doubted.has('messages')) return;
  const authors = (list: Message[]): string[] => [...new Set(list.flatMap(({ actorId }) => actorId ?? []))].sort();
  const listed = body.map(({ id }) => t.present(id, 'id')).sort();
  // Whether the author of a removed message is still listed is open.
  const former = conversation.removed.filter(({ actorId }) => actorId && listed.includes(actorId));
  t.same(actors.areAuthors, authors([...conversation.messages, ...former]), listed, 'The actors are not the authors.');
}

export function toMessage(row: ConversationMessageRecord): Message {
  const { document_id: id = '', role, content, actor_id: actorId, agent_id: agentId, metadata } = row;
  return {
    id,
    role,
    content,
    actorId: text(actorId),
    agentId: text(agentId),
    metadata,
    position: numeric(row.position),
  };
}

/** A message without metadata may show an empty object. */
function withoutEmptyMetadata({ messages: known }: Conversation) {
  return (row: ConversationMessageRecord): ConversationMessageRecord => {
    const empty = isObject(row.metadata) && Object.keys(row.metadata).length === 0;
    return empty && !known.find(({ id }) => id === row.document_id)?.metadata ? { ...row, metadata: null } : row;
  };
}

const numeric = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);
const text = (value: unknown): string | null | undefined =>
  typeof value === 'string' || value === null ? value : undefined;
