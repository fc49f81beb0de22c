import assert from 'node:assert/strict';
import { createMock } from '@turnwise/mock';
import { setupServer } from 'msw/node';

const mock = createMock({ baseUrl: 'https://api.example.test' });
const server = setupServer(...mock.handlers);
server.listen({ onUnhandledRequest: 'error' });

const { url, tenants } = mock.config.apis.soat;
const response = await fetch(`${url}/api/v1/chats`, { headers: { authorization: `Bearer ${tenants[0].token}` } });
assert.deepEqual([response.status, await response.json()], [200, []]);
server.close();
console.log('ok');
