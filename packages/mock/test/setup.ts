import { createMock, type MockOptions } from '@turnwise/mock';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import { setupServer } from 'msw/node';
import { afterAll, afterEach, beforeAll, onTestFinished, vi } from 'vitest';

export const BASE_URL = 'https://api.example.test';
export const server = setupServer();

beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterEach(() => {
  server.resetHandlers();
  vi.useRealTimers();
  vi.restoreAllMocks();
});
afterAll(() => server.close());

/** A mock for one test, and clients that do not retry. */
export function start(options: Partial<MockOptions> = {}) {
  const mock = createMock({ baseUrl: BASE_URL, ...options });
  server.use(...mock.handlers);
  onTestFinished(mock.reset);
  const settings = { maxRetries: 0, dangerouslyAllowBrowser: true };
  return {
    mock,
    elva: createElva({ ...mock.elva.credentials, ...settings }),
    soat: createSoat({ ...mock.soat.credentials, ...settings }),
    velents: createVelents({ ...mock.velents.credentials, ...settings }),
    domus: createDomus({ ...mock.domus.credentials, ...settings }),
  };
}

/** Also an Elva conversation, and ways to speak in it. */
export async function startChat(options: Partial<MockOptions> = {}) {
  const started = start(options);
  const { mock, elva } = started;
  const path = { conversationId: await mock.elva.addConversation() };
  const { baseUrl, token } = mock.elva.credentials;
  return {
    ...started,
    path,
    send: (message = 'Hi') => elva.sendMessage({ path, body: { message } }),
    stream: (message = 'Hi') => elva.streamMessage({ path, body: { message } }),
    transcript: async () => (await elva.getConversation({ path })).messages.map(({ content }) => content),
    fetchStream: (signal?: AbortSignal) =>
      fetch(`${baseUrl}/api/v1/conversations/${path.conversationId}/messages`, {
        method: 'POST',
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        body: JSON.stringify({ message: 'Hi', stream: true }),
        signal,
      }),
  };
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const textMessage = (content: string, stream_enabled = false) => ({
  body: {
    contents: [{ id: 'b1', type: 'text' as const, content }],
    stream_enabled,
    metadata: { client_instance_id: 'c1', source: 'test' },
  },
});
