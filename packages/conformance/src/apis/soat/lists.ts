import { defineRule, fc, maybe, type RuleRequest, values } from '../../packs/authoring.ts';
import {
  anyActor,
  type Context,
  everywhere,
  newChat,
  newConversation,
  newMessage,
  projectOf,
  type Thing,
} from './things.ts';

type List = 'listConversations' | 'listChats';
type Row = { id?: string; project_id?: string };

const pageSize = 100;
const makers = [
  ['listConversations', newConversation],
  ['listChats', newChat],
] as const;

/**
 * Reads a list in one go if it can. Of a longer one it reads both ends, where new rows usually are. With `anyRefusal`,
 * a refusal counts as an empty list.
 */
export async function readList(t: Context, operation: List, request: RuleRequest = {}) {
  async function read(offset?: number): Promise<{ data?: Row[]; total?: number; limit?: number }> {
    const query = operation === 'listChats' ? request.query : { ...request.query, limit: pageSize, offset };
    const call = t.send(operation, { ...request, query });
    const { ok, body } = await (request.anyRefusal ? call.response() : call.success());
    return !ok ? { data: [] } : Array.isArray(body) ? { data: body } : body;
  }
  const { data, total, limit = 50 } = await read();
  const rows = [...t.present(data, 'data')];
  const has = (id?: string) => rows.some((row) => row.id === id);
  const whole = operation === 'listChats' || rows.length < Math.min(pageSize, limit);
  if (!whole && typeof total === 'number' && total > rows.length) {
    const { data: end = [] } = await read(Math.max(rows.length, total - rows.length));
    rows.push(...end.filter(({ id }) => !has(id)));
  }
  // A row is lacking if it is not there, and not on a later page either.
  return {
    rows,
    ids: rows.map(({ id }) => id),
    total: whole ? total : undefined,
    has,
    lacks: (id: string) => whole && !has(id),
  };
}

export const scoped = defineRule({
  ...everywhere,
  id: 'soat/lists/scoped',
  harm: 'leak',
  operation: ['listConversations', 'listChats'],
  promise: "A list shows nothing of another tenant's, whatever the filter.",
  async check(t) {
    async function hides(operation: List, id: string, query: Record<string, string>) {
      for (const token of new Set([undefined, t.tenant().jwt])) {
        const { has } = await readList(t, operation, { query, token, anyRefusal: true });
        t.verify(!has(id), `With ${Object.keys(query)}, the list shows another tenant's row.`, { received: id });
      }
    }
    for (const [operation, make] of makers)
      await t.part(operation, async () =>
        hides(operation, (await make(t, 1)).id, { project_id: await projectOf(t, 1) }),
      );
    await t.part('by actor', async () => {
      const actor = { actor_id: await anyActor(t, 1) };
      const conversation = await newConversation(t, 1, actor);
      await newMessage(t, conversation, 'Hello', actor);
      await hides('listConversations', conversation.id, actor);
    });
  },
});

export const complete = defineRule({
  ...everywhere,
  id: 'soat/lists/complete',
  promise: 'A list shows all that the caller may see, once each, and nothing that was deleted.',
  mustRepeat: true,
});

/** The command that holds a list to the things of a sequence. Others' rows come and go, so only their project counts. */
export function listCommand<Known extends Thing & { state: string }>(
  operation: List,
  expected: (thing: Known) => unknown,
) {
  return defineRule({
    id: `soat/lists/${operation}`,
    of: complete,
    given: { second: maybe(fc.constant(true)) },
    also: [scoped],
    async check(t, { second }, { slots }: { slots: (Known | undefined)[] }) {
      const tenant = second && t.config.tenants.length > 1 ? 1 : 0;
      const { rows, lacks } = await readList(t, operation, { tenant });
      const known = slots.flatMap((thing) => thing ?? []);
      const own = known.filter(({ at }) => at.tenant === tenant);
      const foreign = known.filter(({ at }) => at.tenant !== tenant).map(({ id }) => id);
      // Without the fixture, a row of the tenant's own tells the key's project.
      const project = t.tenant(tenant).projectId ?? rows.find((row) => own.some(({ id }) => id === row.id))?.project_id;
      const isElsewhere = (other: unknown) =>
        typeof project === 'string' && typeof other === 'string' && other !== project;
      // A wrong project on the tenant's own row is another rule's business.
      const leak = rows.find(
        ({ id = '', project_id }) => foreign.includes(id) || (isElsewhere(project_id) && !t.run.made(id)),
      );
      if (project || foreign.length > 0)
        t.verify(!leak, scoped, "The list has a row of another project's.", { received: leak, operation });
      for (const thing of own) {
        const found = rows.filter(({ id }) => id === thing.id);
        if (thing.state === 'deleted') {
          const details = { received: found[0], operation, cause: 'deleted', mustRepeat: false };
          t.verify(found.length === 0, 'A deleted row is still listed.', details);
        } else if (found.length === 1) {
          t.expect
            .soft(found[0], 'The row is not as it reads by itself.', { operation, cause: 'row' })
            .toEqual(expected(thing));
        } else if (found.length > 1 || lacks(thing.id)) {
          t.verify(false, `A live row is listed ${found.length} times.`, { expected: thing.id, operation });
        }
      }
    },
  });
}

const byProject = defineRule({
  ...everywhere,
  id: 'soat/lists/filter-by-project',
  promise: 'project_id keeps the rows of that project, and no others.',
  also: [complete],
  async check(t) {
    const query = { project_id: await projectOf(t) };
    for (const [operation, make] of makers) {
      await t.part(operation, async () => {
        const { id } = await make(t);
        // A list that lacks the row even without a filter breaks another rule.
        if ((await t.aside(() => readList(t, operation))).value.lacks(id)) return;
        const { lacks } = await readList(t, operation, { query });
        t.verify(!lacks(id), "The project's own row is not listed.", { expected: id });
      });
    }
    const ofSecond = () => ({
      token: t.fixture('multiProjectJwt'),
      query: { project_id: t.fixture('secondProjectId') },
    });
    await t.part('two projects', async () => {
      const { token, query } = ofSecond();
      const [here, there] = [await newConversation(t), await newConversation(t, 0, query, token)];
      const { ids, has, lacks } = await readList(t, 'listConversations', { token, query });
      const details = { expected: [there.id], received: ids };
      t.verify(!has(here.id) && !lacks(there.id), 'The filtered list is not that of the named project.', details);
      const all = await readList(t, 'listConversations', { token });
      const message = "The list lacks a conversation of one of the user's projects.";
      t.verify(!all.lacks(here.id) && !all.lacks(there.id), complete, message);
    });
    await t.part('chats of two projects', async () => {
      const [request, { id }] = [ofSecond(), await newChat(t)];
      const { has } = await readList(t, 'listChats', request);
      t.verify(!has(id), 'The filtered list has a chat of another project.', { received: id });
    });
  },
});

const byActor = defineRule({
  id: 'soat/lists/filter-by-actor',
  promise: "actor_id keeps that actor's conversations, and none that it has no part in.",
  operation: 'listConversations',
  async check(t) {
    const list = (request?: RuleRequest) => readList(t, 'listConversations', request);
    const other = await newConversation(t);
    async function checkUnknown(form: string) {
      const { has } = await list({
        query: { actor_id: values.unknownId(form) },
        about: 'unknown-actor',
        anyRefusal: true,
      });
      t.verify(!has(other.id), 'With an unknown actor, the filter is ignored.');
    }
    // With no actor to be had, the filter can still be seen to leave something out.
    if (!t.tenant().actorId && !t.tenant().aiProviderId) await checkUnknown('act_0000000000000000');
    // Whether the filter means a conversation's actor or its authors is open, so this one is both.
    const query = { actor_id: await anyActor(t) };
    const own = await newConversation(t, 0, query);
    for (const text of ['Hello', 'Hello again']) await newMessage(t, own, text, query);
    const { ids, has, lacks, total = ids.length } = await list({ query });
    const holds = !lacks(own.id) && !has(other.id) && ids.indexOf(own.id) === ids.lastIndexOf(own.id);
    const message = "The filtered list is not the actor's conversations, once each.";
    if (!t.verify(holds, message, { expected: [own.id], received: ids })) return;
    // A total that is wrong without the filter too breaks the paging rule.
    const plain = total !== ids.length && (await t.aside(list)).value;
    const counted = { expected: ids.length, received: total, cause: 'total', mustRepeat: true };
    t.verify(
      !plain || (plain.total ?? plain.ids.length) !== plain.ids.length,
      'total is not that of the filtered list.',
      counted,
    );
    await checkUnknown(query.actor_id);
  },
});

export const listRules = [scoped, byProject, byActor];
