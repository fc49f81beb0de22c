import type { ConversationMessageRecord, ConversationRecord } from '../../../generated/soat/types.gen.ts';
import {
  asWritten,
  defineRule,
  fc,
  instant,
  like,
  matches,
  maybe,
  optional,
  type RuleRequest,
} from '../../../packs/authoring.ts';
import { total } from '../paging.ts';
import { gone, type Known, nothingElse, type Step, take } from '../states.ts';
import { byPosition, type Context, type Operation, positionOf } from '../things.ts';
import { readBack } from '../writes.ts';

export type Message = ConversationMessageRecord;
type Facet = 'conversation' | 'messages' | 'tags';

/** What a conversation must look like. A field that is `undefined` is not known, and is not compared. */
export interface Conversation extends Known<'conversation'> {
  record: ConversationRecord;
  /** By position. */
  messages: Message[];
  removed: Message[];
  tags: Record<string, string>;
  /** Where a read and a write have disagreed. It is not known which was right, so no other rule takes the blame. */
  doubted: Set<Facet>;
}

/** Slots 0 and 1 are the first tenant's. Slot 2 is the second's, if there is one. */
export interface Model {
  slots: (Conversation | undefined)[];
  lastWrite?: Operation;
}

export const slot = fc.constantFrom<number>(0, 1);

export const isStatus = (value: unknown): value is string => value === 'open' || value === 'closed';

/** Takes the transition of a write to a conversation, if there is one. */
export async function write(
  t: Context,
  model: Model,
  slot: number,
  step: Step,
  whileLive: (conversation: Conversation, request: RuleRequest) => Promise<unknown>,
) {
  const conversation = model.slots[slot];
  if (!conversation) return;
  if (conversation.state !== 'deleted') model.lastWrite = step[0];
  await take(t, conversation, step, (request) => whileLive(conversation, request));
}

export const expectedRecord = ({ id, state, record }: Conversation) =>
  like({
    id: optional(id),
    status: state,
    name: asWritten('conversation name', record.name),
    actor_id: record.actor_id ?? optional(record.actor_id),
    project_id: optional(record.project_id),
    created_at: optional(instant(record.created_at)),
  });

export const expectedMessage = (message: Message) =>
  like({
    document_id: optional(message.document_id),
    position: optional(positionOf(message)),
    role: message.role,
    content: asWritten('message text', message.content),
    actor_id: message.actor_id ?? optional(message.actor_id),
    agent_id: message.agent_id ?? optional(message.agent_id),
    metadata: asWritten('message metadata', message.metadata),
  });

export function nextPosition({ messages }: Conversation): number | undefined {
  const positions = messages.map(positionOf);
  return positions.every((position) => position !== undefined) ? Math.max(-1, ...positions) + 1 : undefined;
}

/** The write that a disagreeing read is laid to, and the rule that it then breaks. Default: `readBack`. */
export type Blame = [operation?: Operation, rule?: { id: string; operation?: unknown }];

/** Compares a read with the model. False if they disagree, which leaves the facet in doubt. */
function agrees(
  t: Context,
  { doubted }: Conversation,
  facet: Facet,
  blame: Blame,
  expected: unknown,
  received: unknown,
) {
  const [operation, rule = readBack] = doubted.has(facet) ? [blame[0]] : blame;
  const message = `After ${operation ?? 'the writes'}, the ${facet} ${facet === 'conversation' ? 'reads' : 'read'} differently.`;
  const holds = t.expect
    .soft(received, message, { rule, operation, cause: rule.operation ? undefined : facet })
    .toEqual(expected);
  if (!holds) doubted.add(facet);
  return holds;
}

export async function readRecord(t: Context, conversation: Conversation, blame: Blame) {
  const record = await t.api.getConversation(conversation.at);
  agrees(t, conversation, 'conversation', blame, expectedRecord(conversation), record);
  if (isStatus(record.status)) conversation.state = record.status;
  Object.assign(conversation.record, { name: record.name, actor_id: record.actor_id });
}

export async function readTags(t: Context, conversation: Conversation, blame: Blame) {
  const tags = await t.api.getConversationTags(conversation.at);
  agrees(t, conversation, 'tags', blame, asWritten('tags', conversation.tags), tags);
  conversation.tags = tags;
}

const ordered = defineRule({
  id: 'soat/messages/listed-by-position',
  promise: 'Messages are listed by position.',
  operation: 'listConversationMessages',
});

/** For the `also` of a command that reads the messages. */
export const messageRules = [readBack, gone, ordered, total];

/**
 * Reads the messages and takes them on. After an insert or a removal the server may renumber: then `moved` says so,
 * and only the order of the others is held to. `placed` is the one message whose position was just answered.
 */
export async function readMessages(t: Context, conversation: Conversation, blame: Blame, moved?: { placed?: Message }) {
  const page = await t.api.listConversationMessages(conversation.at);
  const rows = t.present(page.data, 'data').map((row) => {
    const known = conversation.messages.find(({ document_id: id }) => id === row.document_id);
    // A message without metadata may show an empty object.
    return row.metadata && matches({}, row.metadata) && !known?.metadata ? { ...row, metadata: null } : row;
  });
  const sorted = byPosition(rows);
  t.expect.soft(rows.map(positionOf), ordered, 'The positions do not rise.').toEqual(sorted.map(positionOf));

  // Messages that share a position may come in either order, and a placed one wherever its position puts it.
  const index = ({ document_id: id }: Message) => sorted.findIndex((row) => row.document_id === id);
  const placed = moved?.placed;
  const expected: Message[] = conversation.messages
    .filter((message) => message !== placed)
    .toSorted((a, b) => (positionOf(a) ?? 0) - (positionOf(b) ?? 0) || index(a) - index(b))
    .map((message) => (moved ? { ...message, position: undefined } : message));
  if (placed) expected.splice(index(placed) < 0 ? expected.length : index(placed), 0, placed);

  // A message that is itself stored wrongly is no fault of its placing or of another's removal.
  const ids = expected.map(({ document_id }) => like({ document_id }));
  const isRight =
    (!moved || agrees(t, conversation, 'messages', blame, ids, sorted)) &&
    agrees(t, conversation, 'messages', moved ? [blame[0]] : blame, expected.map(expectedMessage), sorted);
  if (isRight && page.total !== undefined)
    t.expect.soft(page, total, 'total is not the number of messages.').toMatchObject({ total: rows.length });
  conversation.messages = sorted;
}

export const areAuthors = defineRule({
  id: 'soat/actors/are-the-authors',
  promise: 'The actors of a conversation are those who wrote in it, each listed once.',
  operation: 'listConversationActors',
});

async function readActors(t: Context, { at, doubted, messages, removed }: Conversation) {
  const actors = await t.api.listConversationActors(at);
  if (doubted.has('messages')) return;
  const listed = actors.map(({ id }) => t.present(id, 'id')).sort();
  // Whether the author of a removed message is still listed is open.
  const former = removed.filter(({ actor_id: id }) => id && listed.includes(id));
  const authors = new Set([...messages, ...former].flatMap(({ actor_id: id }) => id ?? []));
  t.expect.soft(listed, areAuthors, 'The actors are not the authors.').toEqual([...authors].sort());
}

/** Reads all of a conversation. Whatever differs now was changed by a write that did not name it. */
export const inspect = defineRule({
  id: 'soat/conversations/inspect',
  of: nothingElse,
  given: { slot, only: maybe(fc.constant('actors')) },
  also: [gone, ordered, areAuthors, total],
  async check(t, { slot, only }, { slots, lastWrite }: Model) {
    const conversation = slots[slot];
    for (const [facet, operation, read] of [
      ['conversation', 'getConversation', readRecord],
      ['messages', 'listConversationMessages', readMessages],
      ['tags', 'getConversationTags', readTags],
      ['actors', 'listConversationActors', readActors],
    ] as const) {
      if (conversation && facet === (only ?? facet))
        await t.part(facet, () =>
          take(t, conversation, [operation], () => read(t, conversation, [lastWrite, nothingElse])),
        );
    }
  },
});
