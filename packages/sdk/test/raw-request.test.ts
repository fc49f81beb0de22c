import { ApiError, ContractError } from '@turnwise/sdk';
import { createDomus } from '@turnwise/sdk/domus';
import { createSoat } from '@turnwise/sdk/soat';
import { validator } from '@turnwise/sdk/soat/validator';
import { createVelents } from '@turnwise/sdk/velents';
import { expect, test } from 'vitest';
import { answer, failure, json, serve, token } from './local-server.ts';

test('a route that the spec lacks gets the token, a query and a JSON body', async () => {
  const { baseUrl, requests } = await serve(json({ id: 'agt_1' }, 201));
  const { data, response } = await createSoat({ baseUrl, token, validator })
    .request<{ id: string }>({ method: 'post', path: '/api/v1/agents?a=1', query: { tag: ['x', 'y z'] }, body: [1] })
    .withResponse();
  expect([data.id, response.status]).toEqual(['agt_1', 201]);
  expect(requests).toMatchObject([
    {
      method: 'POST',
      url: '/api/v1/agents?a=1&tag=x&tag=y+z',
      body: [1],
      headers: { authorization: `Bearer ${token}` },
    },
  ]);
});

test.each(['/agents', '/api/v1/agents'])('under a baseUrl that ends in /api/v1, %s has it once', async (path) => {
  const { baseUrl, requests } = await serve(json({}));
  await createSoat({ baseUrl: `${baseUrl}/api/v1/`, token }).request({ path });
  expect(requests[0]!.url).toBe('/api/v1/agents');
});

test('the result is JSON, text or nothing, and never a login page', async () => {
  const { baseUrl } = await serve(json([7]), answer(200, 'a,b'), answer(204, ''), answer(200, '<html>Sign in'));
  const get = () => createSoat({ baseUrl, token }).request({ path: '/x' });
  expect([await get(), await get(), await get()]).toEqual([[7], 'a,b', undefined]);
  await expect(get()).rejects.toThrow(ContractError);
});

test('a GET is repeated and a POST is not, and a failure is an ApiError', async () => {
  const { baseUrl, requests } = await serve(json({ error: 'Busy' }, 503));
  const soat = createSoat({ baseUrl, token, maxRetryDelayMs: 0 });
  await expect(soat.request({ path: '/x' })).rejects.toThrow('request failed with 503: Busy');
  await expect(soat.request({ method: 'POST', path: '/x' })).rejects.toThrow(ApiError);
  expect(requests.map(({ method }) => method)).toEqual(['GET', 'GET', 'GET', 'POST']);
});

test("Domus' headers are sent, and its envelope is opened", async () => {
  const { baseUrl, requests } = await serve(json({ code: 0, data: [1] }), json({ code: 7, message: 'No' }));
  const domus = createDomus({ baseUrl, token, userId: 'u', familyId: 'f' });
  expect(await domus.request({ path: '/api/v1/tasks' })).toEqual([1]);
  expect(await failure(domus.request({ path: '/api/v1/tasks' }))).toMatchObject({ code: 7 });
  expect(requests[0]!.headers).toMatchObject({ 'x-user-id': 'u', 'x-family-id': 'f' });
});

test("Velents' token is the one of the routes nearby, or else one that the client has", async () => {
  const { baseUrl, requests } = await serve(json({}));
  const velents = createVelents({ baseUrl, agentToken: 'agent', supportToken: 'support' });
  await velents.request({ path: '/Company/Support/Categories' });
  await velents.request({ path: '/Integration/Agent/Calls' });
  await createVelents({ baseUrl, supportToken: 'support' }).request({ path: '/Other' });
  expect(requests.map(({ headers }) => headers.authorization?.slice(7))).toEqual(['support', 'agent', 'support']);
});

test.each(['http://127.0.0.1/x', '//127.0.0.1/x', 'x', '/a/../b', '/a/%2E.', '/a\\..', '/.\t./b', '/a#b', undefined])(
  'the path %j is refused',
  async (path: any) => {
    const { baseUrl, requests } = await serve(json({}));
    await expect(createSoat({ baseUrl, token }).request({ path })).rejects.toThrow('request needs a path');
    expect(requests).toEqual([]);
  },
);

test('a body that JSON would empty is refused', async () => {
  const { baseUrl } = await serve(json({}));
  const call = createSoat({ baseUrl, token }).request({ method: 'POST', path: '/x', body: new FormData() });
  await expect(call).rejects.toThrow('needs an object as its body');
});
