import assert from 'node:assert/strict';
import { startServer } from '@turnwise/server';

const { config, close } = await startServer({ log: false });
const { url, tenants } = config.apis.soat;
const response = await fetch(`${url}/api/v1/chats`, { headers: { authorization: `Bearer ${tenants[0].token}` } });
assert.equal(response.status, 200);
await close();
console.log('ok');
