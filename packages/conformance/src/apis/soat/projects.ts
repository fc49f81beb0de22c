import type { OperationOf } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import { like } from '../../engine/expectation.ts';
import { unknownId } from '../../values/unknown-id.ts';
import { readConversations } from './listing.ts';
import { lists, projects } from './rules.ts';
import { anyActor, newChat, newConversation, newMessage, projectOf, type Thing } from './things.ts';
import type { Soat, SoatScenario, SoatTrial } from './types.ts';

type List = 'listConversations' | 'listChats';

interface Rows {
  rows: { id?: string; project_id?: string }[];
  has(id: string): boolean;
  /** The row is not there, and not on a later page either. */
  lacks(id: string): boolean;
  total?: number;
}

/** Reads a list. With `mayRefuse`, a refusal counts as an empty one. */
async function listed(t: SoatTrial, operation: List, call: Call, mayRefuse = false): Promise<Rows> {
  const refused = mayRefuse && !(await t.trail.aside(() => t.call(operation, { ...call, anyRefusal: true }))).value.ok;
  let list: { rows: Rows['rows']; whole: boolean; total?: number } = { rows: [], whole: true };
  if (!refused && operation === 'listChats') list.rows = (await t.ok(operation, call)).body;
  else if (!refused) list = await readConversations(t, call);
  const has = (id: string): boolean => list.rows.some((row) => row.id === id);
  return { ...list, has, lacks: (id) => list.whole && !has(id) };
}

async function checkUnknownActor(t: SoatTrial, form: string, other: Thing): Promise<void> {
  const call = { query: { actor_id: unknownId(form) }, about: 'unknown-actor' };
  const { has } = await listed(t, 'listConversations', call, true);
  t.check(lists.byActor, !has(other.id), { message: 'With an unknown actor, the filter is ignored.' });
}

export const projectScenarios: SoatScenario[] = [
  {
    id: 'projects/jwt-conversation',
    rules: [projects.jwtNames],
    async run(t) {
      for (const field of ['jwt', 'multiProjectJwt'] as const) {
        await t.probe(field, async () => {
          const token = t.fixture(field);
          const unnamed = await t.call('createConversation', { token, body: { name: t.mark() } });
          t.refused(projects.jwtNames, unnamed, 'a JWT with no project_id', [400]);
          const project = (field === 'multiProjectJwt' && t.tenant().secondProjectId) || (await projectOf(t));
          const { body } = await t.ok('createConversation', { token, body: { name: t.mark(), project_id: project } });
          t.same(
            projects.jwtNames,
            like({ project_id: project }),
            body,
            'The conversation is not in the named project.',
          );
        });
      }
    },
  },
  {
    id: 'projects/jwt-chat',
    rules: [projects.jwtNamesForChat],
    async run(t) {
      const body = { ai_provider_id: t.fixture('aiProviderId'), name: t.mark() };
      await t.probe('several', async () => {
        const answer = await t.call('createChat', { token: t.fixture('multiProjectJwt'), body });
        t.refused(projects.jwtNamesForChat, answer, 'a user of several projects with no project_id', [400]);
      });
      await t.probe('one', async () => {
        await t.ok('createChat', { token: t.fixture('jwt'), body }, projects.jwtNamesForChat);
        t.pass(projects.jwtNamesForChat);
      });
    },
  },
  {
    id: 'projects/jwt-confined',
    rules: [projects.jwtConfined, lists.scoped],
    async run(t) {
      const token = t.tenant().jwt ?? t.tenant().multiProjectJwt ?? t.fixture('jwt');
      const conversation = await newConversation(t, 1);
      const refuses = (operation: OperationOf<Soat>, call: () => Promise<Call>): Promise<void> =>
        t.probe(operation, async () => {
          const request = { ...(await call()), tenant: 0, token };
          // An operation that lets the key in as well has no check at all, which the isolation rule reports.
          const answer = await t.call(operation, request);
          if (answer.ok && (await t.trail.aside(() => t.call(operation, { ...request, token: undefined }))).value.ok)
            return;
          t.refused(projects.jwtConfined, answer, 'the JWT of a user outside the project');
        });
      await refuses('getConversation', async () => conversation.at);
      await refuses('listConversationMessages', async () => conversation.at);
      await refuses('addConversationMessage', async () => ({
        ...conversation.at,
        body: { message: 'Hello', role: 'user' },
      }));
      await refuses('mergeConversationTags', async () => ({ ...conversation.at, body: { a: '1' } }));
      await refuses('getChat', async () => (await newChat(t, 1)).at);
      await t.probe('createConversation', async () => {
        const answer = await t.call('createConversation', {
          token,
          body: { name: t.mark(), project_id: await projectOf(t, 1) },
        });
        t.refused(projects.jwtConfined, answer, "a project that the JWT's user is not in");
      });
      await t.probe('list', async () => {
        const { has } = await listed(t, 'listConversations', { token });
        t.check(lists.scoped, !has(conversation.id), { message: "A JWT's list has another project's conversation." });
      });
    },
  },
  {
    id: 'lists/foreign-filters',
    rules: [lists.scoped],
    async run(t) {
      const hidden = async (operation: List, id: string, query: Record<string, string>): Promise<void> => {
        for (const token of new Set([undefined, t.tenant().jwt])) {
          const { has } = await listed(t, operation, { query, token }, true);
          t.check(lists.scoped, !has(id), {
            message: `With ${Object.keys(query)}, the list shows another tenant's row.`,
            received: id,
          });
        }
      };
      await t.probe('conversations by project', async () =>
        hidden('listConversations', (await newConversation(t, 1)).id, { project_id: await projectOf(t, 1) }),
      );
      await t.probe('chats by project', async () =>
        hidden('listChats', (await newChat(t, 1)).id, { project_id: await projectOf(t, 1) }),
      );
      await t.probe('conversations by actor', async () => {
        const actor = { actor_id: await anyActor(t, 1) };
        const conversation = await newConversation(t, 1, actor);
        await newMessage(t, conversation, 'Hello', actor);
        await hidden('listConversations', conversation.id, actor);
      });
    },
  },
  {
    id: 'lists/by-project',
    rules: [lists.byProject, lists.complete],
    async run(t) {
      const project = await projectOf(t);
      for (const [operation, make] of [
        ['listConversations', newConversation],
        ['listChats', newChat],
      ] as const) {
        await t.probe(operation, async () => {
          const { id } = await make(t);
          // A list that lacks the row even without a filter breaks another rule.
          if ((await t.trail.aside(() => listed(t, operation, {}))).value.lacks(id)) return;
          const { lacks } = await listed(t, operation, { query: { project_id: project } });
          t.check(lists.byProject, !lacks(id), { message: "The project's own row is not listed.", expected: id });
        });
      }
      await t.probe('two projects', async () => {
        const [token, second] = [t.fixture('multiProjectJwt'), t.fixture('secondProjectId')];
        const here = await newConversation(t);
        const there = await newConversation(t, 0, { project_id: second }, token);
        const filtered = await listed(t, 'listConversations', { token, query: { project_id: second } });
        t.check(lists.byProject, !filtered.has(here.id) && !filtered.lacks(there.id), {
          message: 'The filtered list is not that of the named project.',
          expected: [there.id],
          received: filtered.rows.map(({ id }) => id),
        });
        const all = await listed(t, 'listConversations', { token });
        t.check(lists.complete, !all.lacks(here.id) && !all.lacks(there.id), {
          message: "The list lacks a conversation of one of the user's projects.",
        });
      });
      await t.probe('chats of two projects', async () => {
        const [token, second] = [t.fixture('multiProjectJwt'), t.fixture('secondProjectId')];
        const { id } = await newChat(t);
        const { has } = await listed(t, 'listChats', { token, query: { project_id: second } });
        t.check(lists.byProject, !has(id), {
          message: 'The filtered list has a chat of another project.',
          received: id,
        });
      });
    },
  },
  {
    id: 'lists/by-actor',
    rules: [lists.byActor],
    async run(t) {
      const { actorId, aiProviderId } = t.tenant();
      // With no actor to be had, the filter can still be seen to leave something out.
      if (!actorId && !aiProviderId) await checkUnknownActor(t, 'act_0000000000000000', await newConversation(t));
      // Whether the filter means a conversation's actor or its authors is open, so this one is both.
      const actor = { actor_id: await anyActor(t) };
      const other = await newConversation(t);
      const own = await newConversation(t, 0, actor);
      await newMessage(t, own, 'Hello', actor);
      await newMessage(t, own, 'Hello again', actor);
      const { rows, has, lacks, total } = await listed(t, 'listConversations', { query: actor });
      const ids = rows.map(({ id }) => id);
      const once = ids.filter((id) => id === own.id).length <= 1;
      const problem = {
        message: "The filtered list is not the actor's conversations, once each.",
        expected: [own.id],
        received: ids,
      };
      if (!t.check(lists.byActor, !lacks(own.id) && !has(other.id) && once, problem)) return;
      const counted = {
        message: 'total is not that of the filtered list.',
        expected: rows.length,
        received: total,
        cause: 'total',
        mustRepeat: true,
      };
      // A total that is wrong without the filter too breaks the paging rule.
      const plain =
        total !== undefined &&
        total !== rows.length &&
        (await t.trail.aside(() => listed(t, 'listConversations', {}))).value;
      t.check(lists.byActor, !plain || (plain.total ?? plain.rows.length) !== plain.rows.length, counted);
      await checkUnknownActor(t, actor.actor_id, other);
    },
  },
];
