// Compiled and run beside the code that is generated from Gitea's document.
import assert from 'node:assert/strict';
import { ApiError, createClient, isApiError } from './api/client.js';

const [baseUrl = '', authorization = ''] = process.argv.slice(2);
const gitea = createClient({ baseUrl, token: authorization.replace('token ', '') });

const made = await gitea.createCurrentUserRepo({ body: { name: 'notes', auto_init: true, private: true } });
const path = { owner: 'one', repo: 'notes' };
assert.equal((await gitea.repoGet({ path })).id, made.id);
console.log('creates and reads a repository');

const titles = ['a', 'b', 'c', 'd', 'e'];
for (const title of titles) await gitea.issueCreateIssue({ path, body: { title } });
const listed: (string | undefined)[] = [];
for await (const issue of gitea.issueListIssues({ path, query: { limit: 2 } })) listed.push(issue.title);
assert.deepEqual(listed.sort(), titles);
console.log('pages through five issues, two at a time');

const bytes = Uint8Array.from({ length: 1024 }, (_, index) => index % 256);
const attachment = new File([bytes], 'bytes.zip');
const uploaded = await gitea.issueCreateIssueAttachment({ path: { ...path, index: 1 }, body: { attachment } });
assert.deepEqual([uploaded.name, uploaded.size], ['bytes.zip', 1024]);
console.log('uploads a file');

const file = { ...path, filepath: 'a folder/bytes.bin' };
await gitea.repoCreateFile({ path: file, body: { content: Buffer.from(bytes).toString('base64') } });
assert.deepEqual(new Uint8Array(await (await gitea.repoGetRawFile({ path: file })).arrayBuffer()), bytes);
console.log('downloads a file');

const twice: unknown = await gitea.createCurrentUserRepo({ body: { name: 'notes' } }).catch((error) => error);
assert.ok(isApiError(twice, 'createCurrentUserRepo', 409));
assert.match(twice.message, /already exists/);
console.log('gets a typed error');

await gitea.repoDelete({ path });
await assert.rejects(gitea.repoGet({ path }), (error) => error instanceof ApiError && error.status === 404);
console.log('deletes the repository');
