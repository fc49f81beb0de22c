// Only the compiler reads this file: `npm run typecheck` fails on an `@ts-expect-error` that has no error.
import { bodyOf, defineRule, fc, rulesFor } from '@turnwise/conformance';
import { expectTypeOf } from 'vitest';

const promise = 'It holds.';

// It types the calls of a rule whose id names a built-in API.
defineRule({
  id: 'soat/tags/typed',
  promise,
  given: { tags: bodyOf('replaceConversationTags'), limit: fc.nat() },
  async check({ api, make, other }, { tags, limit }) {
    expectTypeOf(tags).toExtend<Record<string, string>>();
    expectTypeOf(limit).toEqualTypeOf<number>();
    const path = await make('conversation');
    await api.listConversations();
    await api.replaceConversationTags({ path, body: tags });
    expectTypeOf((await other.api.getConversation({ path })).id).toEqualTypeOf<string | undefined>();
    // @ts-expect-error: there is no such operation
    await api.getConversaton({ path });
    // @ts-expect-error: a name is a text
    await api.createConversation({ body: { name: 5 } });
    // @ts-expect-error: the path is required
    await api.getConversation();
  },
});
// @ts-expect-error: there is no such operation
defineRule({ id: 'soat/b', promise, given: { body: bodyOf('nothing') }, check() {} });

// It types them by the name of a built-in API, or by a generated client.
interface Client {
  addPet: (params: { body: { name: string } } & { signal?: AbortSignal }) => Promise<{ id: number }>;
  getPet: (params: { path: { id: number } }) => Promise<{ name: string }>;
  request<Result>(params: { path: string }): Promise<Result>;
}
rulesFor<'elva'>()({
  id: 'a',
  promise,
  // @ts-expect-error: that is SOAT's
  check: ({ api }) => api.listChats(),
});
rulesFor<Client>()({
  id: 'b',
  promise,
  given: { body: bodyOf('addPet') },
  async check({ api, make }, { body }) {
    expectTypeOf(await api.addPet({ body })).toEqualTypeOf<{ id: number }>();
    await api.getPet({ path: await make('pet') });
    // @ts-expect-error: a name is required
    await api.addPet({ body: {} });
    // @ts-expect-error: it is no operation
    await api.request({ path: '/' });
  },
});

// It lets any other rule call anything.
defineRule({
  id: 'pets/named',
  promise,
  given: { body: bodyOf('addPet') },
  async check({ api, make, expect }, { body }) {
    const { id } = await make('pet');
    expect((await api.getPet({ path: { id } })).name).toBe(body.name);
  },
});
