import { hashToken, invalid, lockOf, Refusal, type Services } from '@turnwise/domain';
import { type Operations, records, type Types } from '@turnwise/domain/soat';
import { idFormats } from '../../vary/id-formats.ts';
import { isJson, leavingOut } from '../../vary/json.ts';
import { type Around, type Json, openPoints, type Variation } from '../../vary/variation.ts';

type SoatVariation = Variation<Operations>;
type Paging = { limit?: number; offset?: number };

const { conversations, messages } = records;

/** Changes the whole list of conversations, and then takes the page that was asked for. */
const wholeList =
  (
    change: (
      all: Types.ConversationRecord[],
      actorId: string | undefined,
      services: Services,
    ) => Promise<Types.ConversationRecord[]>,
  ): Around<Operations, 'listConversations'> =>
  async (input, original, services) => {
    const { limit, offset } = (await original()).body;
    const whole = await original({ ...input, query: { ...input.query, limit: Number.MAX_SAFE_INTEGER, offset: 0 } });
    const all = await change(whole.body.data, input.query.actor_id, services);
    return { status: 200, body: { data: all.slice(offset, offset + limit), total: all.length, limit, offset } };
  };

const shuffled = <T extends { id: string }>(items: T[]): T[] =>
  items
    .map((item) => ({ item, place: hashToken(item.id) }))
    .sort((a, b) => (a.place < b.place ? -1 : 1))
    .map(({ item }) => item);

const listOrder = (name: string, order: typeof shuffled): SoatVariation => ({
  name,
  handlers: {
    listConversations: wholeList(async (all) => order(all)),
    listChats: async (_input, original) => ({ status: 200, body: order((await original()).body) }),
    listConversationActors: async (_input, original) => ({ status: 200, body: order((await original()).body) }),
  },
});

const authorsOnly: SoatVariation = {
  name: 'soat/filter-by-author',
  handlers: {
    listConversations: wholeList((all, actorId, { store }) =>
      store.read(async (db) => {
        const kept: typeof all = [];
        for (const shown of all) {
          const { authors = [] } = (actorId !== undefined && (await db.get(conversations, shown.id))) || {};
          if (actorId === undefined || authors.some((author) => author.actorId === actorId)) kept.push(shown);
        }
        return kept;
      }),
    ),
  },
};

function paging(name: string, change: (query: Paging) => Paging): SoatVariation {
  const changed = <Input extends { query: Paging }>(input: Input) => ({
    ...input,
    query: { ...input.query, ...change(input.query) },
  });
  return {
    name,
    handlers: {
      listConversations: (input, original) => original(changed(input)),
      listConversationMessages: (input, original) => original(changed(input)),
    },
  };
}

const unlessNegative = (number: number | undefined) => (number !== undefined && number < 0 ? undefined : number);

/** The author is counted once more before the removal counts them once less. */
const authorsStay: SoatVariation = {
  name: 'soat/authors-stay',
  handlers: {
    async removeConversationMessage({ path }, original, { store }) {
      await store.write(lockOf(conversations, path.conversation_id), async (db) => {
        const conversation = await db.get(conversations, path.conversation_id);
        const { actorId } = (await db.message(messages, path.document_id)) ?? {};
        if (!conversation) return;
        const authors = conversation.authors.map((author) =>
          author.actorId === actorId ? { ...author, messages: author.messages + 1 } : author,
        );
        await db.put(conversations, { ...conversation, authors });
      });
      return original();
    },
  },
};

type InConversation = { path: { conversation_id: string } };

/** Nothing is said about a conversation that the caller may not see: the operation itself refuses that. */
async function ownConversation({ path }: InConversation, { store, caller }: Services & { caller: unknown }) {
  const found = await store.read((db) => db.get(conversations, path.conversation_id));
  return found && (caller as { projectIds: string[] }).projectIds.includes(found.tenantId) ? found : undefined;
}

async function unlessClosed<Reply>(
  input: InConversation,
  original: () => Promise<Reply>,
  context: Services & { caller: unknown },
): Promise<Reply> {
  const isClosed = (await ownConversation(input, context))?.status === 'closed';
  if (isClosed) throw new Refusal(400, 'The conversation is closed. Open it again first.');
  return original();
}

const takenPosition: SoatVariation = {
  name: 'soat/taken-position-400',
  handlers: {
    async addConversationMessage(input, original, context) {
      const { position } = input.body;
      const own = position !== undefined && (await ownConversation(input, context));
      const range = own && { after: position - 1, before: position + 1 };
      const [there] = range ? await context.store.read((db) => db.messages(messages, own.id, range)) : [];
      if (there) throw invalid({ in: 'body', field: ['position'], problem: 'is taken' });
      return original();
    },
  },
};

const foreignIsMissing: SoatVariation = {
  name: 'soat/foreign-404',
  everyHandler: (_input, original, { route }) =>
    original().catch((error) => {
      const isForeign = error instanceof Refusal && error.status === 403 && route.path.includes('{');
      throw isForeign ? new Refusal(404, 'Not found.') : error;
    }),
};

function deltaOf({ choices }: Json): Json | undefined {
  const delta: unknown = Array.isArray(choices) && choices[0]?.delta;
  return isJson(delta) ? delta : undefined;
}

const bareChunks: SoatVariation = {
  name: 'soat/bare-chunks',
  event(chunk) {
    const delta = deltaOf(chunk);
    if (!delta) return [chunk];
    return delta.content ? [{ choices: [{ delta: { content: delta.content } }] }] : [];
  },
};

/** As a provider with a content filter sends them: the first has no choice, and the last no delta. */
const emptyChunks: SoatVariation = {
  name: 'soat/empty-chunks',
  event(chunk) {
    const delta = deltaOf(chunk);
    if (delta?.role) return [{ ...chunk, choices: [] }, chunk];
    if (!delta || 'content' in delta) return [chunk];
    return [{ ...chunk, choices: (chunk.choices as Json[]).map((choice) => ({ ...choice, delta: undefined })) }];
  },
};

const absentFields: SoatVariation = {
  name: 'soat/absent-fields',
  body: (body, route, status) =>
    route.path.endsWith('/completions')
      ? leavingOut((name) => ['object', 'model', 'index', 'finish_reason'].includes(name))(body, route, status)
      : body,
};

export const soatPoints = [
  idFormats('soat'),
  ...openPoints<Operations>([
    [authorsOnly],
    [listOrder('soat/reversed-lists', (all) => all.toReversed()), listOrder('soat/shuffled-lists', shuffled)],
    [paging('soat/limit-zero-default', ({ limit }) => ({ limit: limit === 0 ? undefined : limit }))],
    [
      paging('soat/negative-paging-ignored', ({ limit, offset }) => ({
        limit: unlessNegative(limit),
        offset: unlessNegative(offset),
      })),
    ],
    [authorsStay],
    [
      {
        name: 'soat/closed-refuses',
        handlers: { addConversationMessage: unlessClosed, generateConversationMessage: unlessClosed },
      },
    ],
    [takenPosition],
    [foreignIsMissing],
    [bareChunks, emptyChunks],
    [absentFields],
  ]),
];
