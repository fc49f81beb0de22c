import { type RequestListener, request } from 'node:http';
import { expect, test } from 'vitest';
import { createTlsServer } from '../../packages/conformance/src/listeners/tls-server.ts';
import { deployment, serve, tagsOnly } from './against.ts';

const forward =
  (urlOf: (path: string) => string): RequestListener =>
  (incoming, outgoing) => {
    const { method, headers } = incoming;
    const sent = request(urlOf(incoming.url!), { method, headers }, (answer) => {
      answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers));
    });
    incoming.pipe(sent.on('error', () => outgoing.destroy()));
  };

test('a private CA is trusted only when it is named', async () => {
  const { run, directUrl } = await deployment('soat');
  const { server, cert } = await createTlsServer();
  const url = await serve(
    server.on(
      'request',
      forward((path) => directUrl + path),
    ) as any,
    'https',
  );
  await expect(run({ ...tagsOnly, url })).rejects.toThrow('set network.ca');
  expect((await run({ ...tagsOnly, url }, { network: { ca: cert } })).verdict).toBe('passed');
});

test('every request goes through the proxy, whose password is in no report', async () => {
  const { run } = await deployment('soat');
  const credentials: unknown[] = [];
  const origin = await serve((incoming, outgoing) => {
    credentials.push(incoming.headers['proxy-authorization']);
    forward((url) => url)(incoming, outgoing);
  });
  const report = await run(tagsOnly, { network: { proxy: origin.replace('//', '//me:proxy-password@') } });
  expect([report.verdict, report.requests]).toEqual(['passed', credentials.length]);
  expect(new Set(credentials)).toEqual(new Set([`Basic ${btoa('me:proxy-password')}`]));
  expect(JSON.stringify(report)).not.toContain('proxy-password');
});

test('extra headers go with every request, and an echo of any secret is hidden', async () => {
  const { run, target } = await deployment('soat', async (request, next) => {
    if (request.headers['x-gate'] !== 'open-sesame') return { status: 403, text: 'Stopped at the gate' };
    const echo = { status: 500, body: { error: 'Oops', headers: request.headers } };
    return request.operation === 'mergeConversationTags' ? echo : next();
  });
  await expect(run(tagsOnly)).rejects.toThrow('Stopped at the gate');
  target.headers = { 'X-Gate': 'open-sesame' };
  const text = JSON.stringify(await run({ rules: ['soat/contract/no-server-error'], runs: 0 }));
  expect(text).toContain('"x-gate":"${TURNWISE_SOAT_HEADER_X_GATE}"');
  const secrets = target.tenants.flatMap((tenant: any) => [tenant.token, tenant.jwt]);
  for (const secret of ['open-sesame', ...secrets]) expect(text).not.toContain(secret.slice(0, -6));
});

test.each([undefined, fetch])('a redirect in mid-run is a finding, and is not followed (fetch: %o)', async (fetch) => {
  let followed = 0;
  const other = await serve((_, response) => response.end(String(++followed)));
  const { run } = await deployment('soat', async ({ operation }, next) =>
    operation === 'getConversationTags' ? { status: 307, headers: { location: other } } : next(),
  );
  const { findings } = await run({ rules: ['soat/contract/status'], runs: 0, fetch });
  expect([findings.map(({ id }) => id), followed]).toEqual([['soat/contract/status:getConversationTags:307'], 0]);
});
