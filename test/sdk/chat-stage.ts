import { createMock } from '@turnwise/mock';
import { type AnyClient, type Conversation, openConversation } from '@turnwise/sdk/conversation';
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { connectConversation, createRelay } from '@turnwise/sdk/relay';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import { setupServer } from 'msw/node';
import { afterAll, afterEach, beforeAll } from 'vitest';

export const AGENTS = ['elva', 'soat', 'domus'] as const;
export type Vendor = (typeof AGENTS)[number] | 'velents';
export type Route = 'directly' | 'through a relay';

/** A mock for the tests of one `describe`, and a way to open a conversation with any vendor on it. */
export function chatStage(route: Route, options: Partial<Parameters<typeof createMock>[0]> = {}) {
  const mock = createMock({ baseUrl: 'https://api.example.test', ...options });
  const server = setupServer(...mock.handlers);
  beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
  afterEach(() => mock.reset());
  afterAll(() => server.close());

  const clients = {
    elva: createElva(mock.elva.credentials),
    soat: createSoat(mock.soat.credentials),
    velents: createVelents(mock.velents.credentials),
    domus: createDomus(mock.domus.credentials),
  };
  const settings = {
    elva: { agentId: mock.elva.credentials.agentId },
    soat: { agentId: mock.soat.credentials.agentId },
    velents: { subject: 'Late parcel' },
    domus: {},
  };

  async function open(vendor: Vendor, id?: string): Promise<Conversation> {
    if (vendor === 'domus') await mock.domus.setStreamPause(0);
    const onBackend = (id?: string) => openConversation<AnyClient>(clients[vendor], { ...settings[vendor], id });
    if (route === 'directly') return (await onBackend(id)) as Conversation;
    const relay = createRelay(onBackend);
    return connectConversation('http://127.0.0.1/chat', { id, fetch: (url, init) => relay(new Request(url, init)) });
  }
  return { mock, clients, open };
}

export async function transcriptOf(chat: Pick<Conversation, 'messages'>): Promise<string[]> {
  return (await chat.messages()).map(({ role, text }) => `${role}: ${text}`);
}
