import { createElvaMock } from '@turnwise/mock/elva';
import { createElva } from '@turnwise/sdk/elva';
import { setupWorker } from 'msw/browser';
import { mountChat } from './chat.ts';

const mock = createElvaMock({ baseUrl: '/elva', eventDelayMs: 60, storage: sessionStorage });
await setupWorker(...mock.handlers).start({ quiet: true });

mock.reply(({ message }) =>
  /order|parcel/i.test(message)
    ? 'Your parcel left our shop this morning, and should be with you on Thursday.'
    : 'Try Moby-Dick for a long weekend, or Treasure Island for a short one. We have both in stock.',
);

const faults = { network: 'network', drop: { dropAfter: 6 }, credits: 402 } as const;
for (const [name, fault] of Object.entries(faults)) {
  document.querySelector(`[data-fault=${name}]`)?.addEventListener('click', () => {
    mock.failOnce('sendMessage', fault);
    document.querySelector('input')?.focus();
  });
}

// For the console, and for browser tests.
Object.assign(globalThis, { mock });

const { token, agentId } = mock.credentials;
// The mock's key is no secret. A real one belongs on a server, as in examples/chat-app.
const elva = createElva({ baseUrl: '/elva', token, dangerouslyAllowBrowser: true });
const conversationId = sessionStorage.getItem('conversation') ?? (await mock.addConversation());
sessionStorage.setItem('conversation', conversationId);
await mountChat(document.getElementById('chat') as HTMLElement, { elva, agentId, conversationId });
