import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { checkRecording, type RecordingOptions } from '../../src/har/check.ts';
import { finishReport } from '../../src/report/finish.ts';
import { apiOf, blueprintOf } from '../../src/run/blueprint.ts';
import { documentFile, json, ref, saved } from '../contract/document.ts';

const Pet = { type: 'object', required: ['id'], properties: { id: { type: 'integer' }, token: { type: 'null' } } };
const document = {
  servers: [{ url: '/v1' }],
  components: { schemas: { Pet } },
  paths: {
    '/pets': { post: { requestBody: json(ref('Pet')), responses: { 201: json(ref('Pet')) } } },
    '/pets/{id}': { get: { responses: { 200: json(ref('Pet')) } } },
    '/pets/feed': { get: { responses: { 200: { content: { 'text/event-stream': { schema: ref('Pet') } } } } } },
  },
};

const named = (values: Record<string, string>) => Object.entries(values).map(([name, value]) => ({ name, value }));

function entry(line: string, status: number, content: object = {}, request: object = {}, headers = {}) {
  const [method, url = ''] = line.split(' ');
  return {
    request: { method, url: new URL(url, 'https://api.example').href, headers: [], ...request },
    response: { status, headers: named(headers), content: { mimeType: 'application/json', ...content } },
  };
}
const good = entry('GET /v1/pets/1', 200, { text: '{"id":1}' });
const bad = '{"id":"1"}';
const har = (...entries: unknown[]): string => JSON.stringify({ log: { entries } });

async function judge(content: string | Uint8Array, options?: RecordingOptions) {
  const api = apiOf(await blueprintOf(undefined, { spec: documentFile(document), generic: true }));
  const report = finishReport(await checkRecording(saved('traffic.har', content), api, options));
  return { report, ids: report.findings.map(({ id }) => id), omitted: Object.keys(report.apis.pets?.omitted ?? {}) };
}

test.each<[string, string | Uint8Array]>([
  ['a byte-order mark', `\uFEFF${har(entry('GET /v1/pets/1', 200, { text: bad }))}`],
  ['UTF-16', Buffer.from(`\uFEFF${har(entry('GET /v1/pets/1', 200, { text: bad }))}`, 'utf16le')],
  ['base64', har(entry('GET /v1/pets/1', 200, { text: btoa(bad), encoding: 'base64' }))],
  [
    'gzip',
    har(
      entry(
        'GET /v1/pets/1',
        200,
        { text: gzipSync(bad).toString('base64'), encoding: 'base64' },
        {},
        { 'Content-Encoding': 'gzip' },
      ),
    ),
  ],
  [
    'a prefix',
    har(entry('GET /staging/v1/pets/1', 200, { text: bad }), entry('POST /staging/v1/pets', 201, { text: bad })),
  ],
  [
    'a stream',
    har(entry('GET /v1/pets/feed', 200, { mimeType: 'text/event-stream', text: `data: ${bad}\n\ndata: {"i` })),
  ],
])('finds the one fault with %s', async (_, content) => {
  const { ids, report } = await judge(content);
  expect([ids, report.verdict]).toEqual([['pets/contract/schema:Pet.id'], 'failed']);
});

test('blames the server for nothing that the recorder did, and says what it left out', async () => {
  const { report, omitted } = await judge(
    har(
      good,
      entry('GET /v1/pets/feed', 200, { mimeType: 'text/event-stream', text: 'data: {"id":1}\n\ndata: {"i' }),
      entry('GET /v1/pets/2', 200, { size: 9 }),
      entry('GET /v1/pets/3', 200, { size: 900, text: '{"id":3,"na' }),
      entry('GET /v1/pets/4', 200, { text: '['.repeat(50_000) }),
      entry('GET /v1/pets/5', 0),
      entry('GET /v1/pets/6', 304),
      entry('GET /v1/pets/7', 502, { mimeType: 'text/html', text: '<h1>nginx</h1>' }),
      entry('OPTIONS /v1/pets', 204),
      entry('GET /app.js', 500),
      entry('GET https://ads.example/pixel', 500),
      entry('GET https://other.example/v1/pets/1', 500),
      null,
    ),
  );
  expect([report.verdict, report.findings]).toEqual(['passed', []]);
  expect(omitted.join()).toMatch(
    /missing.*cut short.*deeply.*No answer.*304.*gateway.*preflight.*no operation.*another host.*can be read.*other\.example/,
  );
});

test('--url picks the deployment', async () => {
  const both = har(good, good, entry('GET https://b.example/v1/pets/1', 500));
  expect((await judge(both, { url: 'https://b.example/v1/' })).ids).toEqual([
    'pets/contract/no-server-error:getPetsById',
  ]);
  await expect(judge(both, { url: 'https://c.example' })).rejects.toThrow(/no request of pets at https:\/\/c/);
});

test('does not pass what it could not check', async () => {
  expect((await judge(har(entry('GET /v1/pets/1', 0)))).report.verdict).toBe('incomplete');
  expect((await judge(har(entry('GET /v1/pets/1', 200, { size: 9 })))).report.verdict).toBe('incomplete');
});

test.each([
  [har(entry('GET /other', 200)), /has no request of pets.*1 to https:\/\/api.example/],
  [har(good).slice(0, -3), /cut short/],
  ['{"openapi":"3.1.0"}', /no log.entries/],
  [`{"log":${'['.repeat(1e6)}`, /nested more than 100/],
])('refuses a wrong file, case %#', async (content, message) => {
  await expect(judge(content)).rejects.toThrow(message);
});

test('no recorded credential reaches the report', async () => {
  const request = {
    headers: named({
      Authorization: `Basic ${btoa('ada:hush-basic')}`,
      Cookie: 'sid=hush-cookie; lang=en',
      'X-Api-Key': 'hush',
      Referer: 'https://a.example/hush',
    }),
    postData: { mimeType: 'application/json', text: '{"id":1,"user":{"newPassword":"hush pass","pin":86420}}' },
  };
  const echo = 'hush-basic, hush-cookie, hush pass, hush-set, hush-other, hush%2Bquery, hush+query';
  const { report, ids } = await judge(
    har(
      entry('POST https://login.example/token', 200, { text: '{"access_token":"hush-other"}' }),
      entry(
        'POST /v1/pets?api_key=hush%2Bquery',
        201,
        { text: JSON.stringify({ id: 1, echo, token: 97531 }) },
        request,
        { 'Set-Cookie': 's=hush-set; Path=/' },
      ),
      entry('GET /v1/pets/1', 500, { mimeType: 'text/plain', text: 'Failed: {"secret": "x hush"} at /a?token=hush2' }),
    ),
  );
  expect(ids).toHaveLength(2);
  expect(JSON.stringify(report)).not.toMatch(/hush|86420|97531|YWRhOm/);
});

test('judges a built-in API, and warns of an invalid request that was accepted', async () => {
  const postData = { mimeType: 'application/json', text: '{"name":5}' };
  const file = saved('soat.har', har(entry('POST /api/v1/conversations', 201, { text: '{"id":5}' }, { postData })));
  const { findings } = await checkRecording(file, registry.soat);
  expect(findings.map(({ rule }) => rule)).toEqual(['soat/contract/schema', 'soat/requests/doubtful-refused']);
});
