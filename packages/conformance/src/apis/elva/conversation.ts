import { fc, type JsonObject, type RuleContext, type RuleRef, rulesFor } from '../../packs/authoring.ts';

export type Context = RuleContext<'elva'>;
export const rule = rulesFor<'elva', Model>();

/** The write that answers for a part of a conversation, and the rule that it breaks if that part is wrong. */
export type Blame = { rule: RuleRef; operation: string };

/** A time as its write gave it, and as the first read did. */
export type Time = { written?: string; read?: string };

/** A value that prompts must hold. Its mark tells it from every other, and `rule` is broken if a prompt lacks it. */
export type Setting<T> = { mark: string; value: T; rule: RuleRef };

/** A message that the history must have. */
export interface Entry {
  blame: Blame;
  role: 'user' | 'assistant' | 'admin';
  /** A reply has one part for each assistant message. A server may store them apart or joined. */
  parts: string[];
  time: Time;
  /** What stands for it in a prompt, if the model listener wrote it. */
  mark?: string;
  username?: string;
  metadata?: JsonObject;
}

/** What the suite knows of a conversation that it made. */
export interface Conversation {
  id: string;
  at: { tenant: number; token?: string; path: { conversationId: string } };
  agentId: string;
  time: Time;
  ended?: boolean;
  /** The status that its last read before the end gave. */
  liveStatus?: string | null;
  entries: Entry[];
  /** How many of the entries a read has shown. */
  seen: number;
  last: Blame;
  /** The entries are no longer certain, so the transcript is not judged again. */
  doubted?: boolean;
  ranTools?: boolean;
  messageIds: string[];
  /** Its agent's model is the model listener. */
  listened?: boolean;
  system?: Setting<string>;
  metadata?: Setting<JsonObject>;
  /** What no later prompt may hold. */
  withdrawn: (Blame & { mark: string; what: string })[];
}

export interface Model {
  slots: (Conversation | undefined)[];
  /** The marks of each PATCH so far, so that the same move is the very same request. */
  marks: Map<string, [string, string]>;
}

/** The slot of the second company's conversation. */
export const foreignSlot = 3;
export const slot = fc.constantFrom<number>(0, 2, foreignSlot);

export const created = rule({
  id: 'elva/conversations/created',
  promise: 'Create answers with the id of a new conversation, and with the agent that was asked for.',
  operation: 'createConversation',
});

/** `fields` are the body besides the agent. By default they mark the conversation as the run's. */
export async function newConversation(
  t: Context,
  { tenant = 0, token, ...given }: { tenant?: number; token?: string; agentId?: string; fields?: JsonObject } = {},
): Promise<Conversation> {
  const { agentId = t.fixture('agentId', tenant), fields = { metadata: { run: t.unique() } } } = given;
  const made = await t.api.createConversation({ tenant, token, body: { agentId, ...fields } });
  const id = made.conversationId;
  t.verify(Boolean(id), 'The answer has no conversationId.', created, { cause: 'no-id' });
  if (typeof id !== 'string' || id === '') t.stop();
  t.expect.soft(folded(made.agentId), 'The answer has not the agent asked for.', created).toBe(folded(agentId));
  const at = { tenant, token, path: { conversationId: id } };
  const last = { rule: created, operation: 'createConversation' };
  const time = { written: made.createdAt };
  return { id, at, agentId, last, time, entries: [], seen: 0, messageIds: [], withdrawn: [] };
}

export const readAll = (t: Context, { at }: Conversation) =>
  t.api.getConversation({ ...at, query: { include: 'all' } });

/** A UUID is the same in either case. */
export const folded = (id: unknown): unknown => (typeof id === 'string' ? id.toLowerCase() : id);

export const markedText = (mark: string, value: string | undefined, rule: RuleRef): Setting<string> | undefined =>
  value === undefined ? undefined : { mark, value: `${mark} ${value}`, rule };

/** The mark is a key too, so that a merge leaves it behind. Empty metadata stays empty. */
export const markedMap = (mark: string, value: JsonObject, rule: RuleRef): Setting<JsonObject> | undefined =>
  Object.keys(value).length === 0 ? undefined : { mark, value: { ...value, [mark]: 'run' }, rule };
