// Compiled and run beside the code that is generated from Prefect's document.
import assert from 'node:assert/strict';
import { createClient, isApiError } from './api/client.js';
import { validator } from './api/validator.js';

const [baseUrl = '', authorization = ''] = process.argv.slice(2);
const [username = '', password = ''] = atob(authorization.replace('Basic ', '')).split(':');
const prefect = createClient({ baseUrl, basic: { username, password }, validator });

const names = ['a', 'b', 'c', 'd', 'e'];
let id = '';
for (const name of names) ({ id } = await prefect.create_flow_flows__post({ body: { name, tags: ['x'] } }));
assert.equal((await prefect.read_flow_flows__id__get({ path: { id } })).name, 'e');
assert.equal(await prefect.count_flows_flows_count_post(), 5);
console.log('creates, reads and counts flows, with validation');

const body = { limit: 2, sort: 'NAME_ASC' } as const;
for (const pages of [prefect.read_flows_flows_filter_post, prefect.paginate_flows_flows_paginate_post]) {
  const listed: string[] = [];
  for await (const flow of pages({ body })) listed.push(flow.name);
  assert.deepEqual(listed, names);
}
console.log('pages through five flows, two at a time, by offset and by page');

const unchecked = createClient({ baseUrl, headers: { authorization } });
const refused: unknown = await unchecked.create_flow_flows__post({ body: { name: 'a/b' } }).catch((error) => error);
assert.ok(isApiError(refused, 'create_flow_flows__post', 422));
assert.match(JSON.stringify(refused.body), /name/);
console.log('gets a typed error');

await prefect.delete_flow_flows__id__delete({ path: { id } });
await assert.rejects(prefect.read_flow_flows__id__get({ path: { id } }), { name: 'ApiError', status: 404 });
console.log('deletes a flow');
