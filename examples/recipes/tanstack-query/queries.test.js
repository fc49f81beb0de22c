// @vitest-environment jsdom
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { act, cleanup, configure, renderHook, waitFor } from '@testing-library/react';
import { createSoatMock } from '@turnwise/mock/soat';
import { createSoat } from '@turnwise/sdk/soat';
import { setupServer } from 'msw/node';
import { createElement } from 'react';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { useConversations, useCreateConversation } from './queries.js';

const mock = createSoatMock({ baseUrl: '/soat' });
const server = setupServer(...mock.handlers);
// A browser signs in with a user's JWT. A project key belongs on a server.
const soat = createSoat({ baseUrl: '/soat', token: mock.credentials.jwt });

configure({ asyncUtilTimeout: 20_000 });
beforeAll(() => server.listen());
afterEach(() => {
  cleanup();
  mock.reset();
});
afterAll(() => server.close());

const useBoth = () => ({
  list: useConversations(soat),
  create: useCreateConversation(soat, mock.credentials.projectId),
});

function render() {
  const client = new QueryClient({ defaultOptions: { queries: { retryDelay: 0, notifyOnChangeProps: 'all' } } });
  const wrapper = ({ children }) => createElement(QueryClientProvider, { client }, children);
  return renderHook(useBoth, { wrapper }).result;
}

test('pages load until the list ends', async () => {
  await mock.addConversations(30);
  const hooks = render();
  await waitFor(() => expect(hooks.current.list.data).toHaveLength(20));
  await act(() => hooks.current.list.fetchNextPage());
  await waitFor(() => expect(hooks.current.list.data).toHaveLength(30));
  expect(hooks.current.list.hasNextPage).toBe(false);
});

test('what a mutation creates is in the refreshed list', async () => {
  const hooks = render();
  await waitFor(() => expect(hooks.current.list.data).toEqual([]));
  await act(() => hooks.current.create.mutateAsync('Returns'));
  await waitFor(() => expect(hooks.current.list.data).toMatchObject([{ name: 'Returns' }]));
});

test('a 503 is tried again, and a 403 is not', async () => {
  mock.failOnce('listConversations', 503);
  mock.failOnce('listConversations', 403);
  const hooks = render();
  await waitFor(() => expect(hooks.current.list.error).toMatchObject({ status: 403 }));
  expect(mock.calls()).toHaveLength(2);
});
