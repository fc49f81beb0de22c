import assert from 'node:assert/strict';
import { startServer } from '@turnwise/server';

const { config, close } = await startServer({ log: false });
const { url, tenants } = config.apis.soat;
const headers = { authorization: `Bearer ${tenants[0].token}` };
assert.equal((await fetch(`${url}/api/v1/chats`, { headers })).status, 200);
// The guard against a broken escape rests on a call that a bundler may drop, so only a build can show that it holds.
assert.equal((await fetch(`${url}/api/v1/chats/%zz`, { headers })).status, 404);
await close();
console.log('ok');
