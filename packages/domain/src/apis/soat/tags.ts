import type { Tags } from '../../generated/soat/types.gen.ts';
import { DEFAULT_BODY_BYTES } from '../../http/parse-body.ts';
import { invalid } from '../../http/refusal.ts';
import type { Services } from '../../services.ts';
import type { Caller, Handler } from './caller.ts';
import { changeConversation, loadConversation } from './conversations.ts';
import { conversations } from './records.ts';

export const getConversationTags: Handler<'getConversationTags'> = async ({ path }, { store, caller }) => ({
  status: 200,
  body: (await store.read((db) => loadConversation(db, caller, path.conversation_id))).tags,
});

export const replaceConversationTags: Handler<'replaceConversationTags'> = async ({ path, body }, context) => ({
  status: 200,
  body: await setTags(context, path.conversation_id, () => body),
});

export const mergeConversationTags: Handler<'mergeConversationTags'> = async ({ path, body }, context) => ({
  status: 200,
  body: await setTags(context, path.conversation_id, (tags) => merged(tags, body)),
});

/** Merges would add up without end, so they stop at what one request could have set. */
function merged(tags: Tags, changes: Tags): Tags {
  const result = { ...tags, ...changes };
  const { length } = JSON.stringify(result);
  if (length <= DEFAULT_BODY_BYTES || length <= JSON.stringify(tags).length) return result;
  const problem = `would make the tags longer than ${DEFAULT_BODY_BYTES} characters of JSON. Replace them with fewer`;
  throw invalid({ in: 'body', field: [], problem });
}

function setTags(context: Services & { caller: Caller }, id: string, change: (tags: Tags) => Tags): Promise<Tags> {
  return changeConversation(context, id, async (db, conversation) => {
    const tags = change(conversation.tags);
    await db.put(conversations, { ...conversation, tags, updatedAt: context.clock.now() });
    return tags;
  });
}
