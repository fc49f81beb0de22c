import { expect, test } from 'vitest';
import { deployment } from './against.ts';

type Send = (method: string, path: string, body?: object) => Promise<any>;

/** Each plants things as another user of the tenant would, and gives the paths that read them. */
const planters: Record<string, (send: Send, tenant: any) => Promise<string[]>> = {
  async elva(send, { agentId }) {
    const { conversationId } = await send('POST', '/api/v1/conversations', { agentId, metadata: { mine: 1 } });
    await send('POST', `/api/v1/conversations/${conversationId}/messages`, { message: 'Keep me' });
    return [`/api/v1/conversations/${conversationId}?include=all`];
  },
  async soat(send, { aiProviderId, actorId }) {
    for (let count = 0; count < 55; count++) await send('POST', '/api/v1/conversations', { name: `Mine ${count}` });
    const path = `/api/v1/conversations/${(await send('POST', '/api/v1/conversations', {})).id}`;
    await send('POST', `${path}/messages`, { message: 'Keep me', role: 'user', actor_id: actorId });
    await send('PUT', `${path}/tags`, { mine: '1' });
    await send('POST', '/api/v1/chats', { ai_provider_id: aiProviderId });
    return [`${path}/messages`, `${path}/tags`, '/api/v1/conversations?limit=100', '/api/v1/chats'];
  },
  async velents(send) {
    const { data } = await send('POST', '/Company/Support/Tickets', { subject: 'Mine', description: 'Keep me' });
    return [`/Company/Support/Tickets/${data.public_id}`, `/Company/Conversation/${data.conversation_id}/history`];
  },
  async domus(send) {
    const { data } = await send('POST', '/api/v1/chat/message/send', {
      contents: [{ id: '1', type: 'text', content: 'Keep me' }],
      metadata: { client_instance_id: 'mine', source: 'web' },
      stream_enabled: false,
    });
    return [`/api/v1/chat/conversation/${data.conversation_id}/history`];
  },
};

test.each(Object.keys(planters))(
  '%s: data that was there causes no finding, and is unchanged',
  async (api) => {
    const { run, target, directUrl } = await deployment(api as any);
    const reads: (() => Promise<unknown>)[] = [];
    for (const tenant of target.tenants) {
      const send: Send = async (method, path, body) => {
        const headers = {
          authorization: `Bearer ${tenant.spareSupportTokens?.at(-1) ?? tenant.token}`,
          'content-type': 'application/json',
          'x-timezone': 'UTC',
          ...(tenant.userId && { 'x-user-id': tenant.userId, 'x-family-id': tenant.familyId }),
        };
        const response = await fetch(directUrl + path, { method, headers, body: JSON.stringify(body) });
        expect(response.ok, `${method} ${path}: ${response.status}`).toBe(true);
        return response.json();
      };
      reads.push(...(await planters[api]!(send, tenant)).map((path) => () => send('GET', path)));
    }
    const read = () => Promise.all(reads.map((one) => one()));
    const before = await read();

    const report = await run({ seed: 7 });

    expect([report.verdict, report.findings]).toEqual(['passed', []]);
    expect(await read()).toEqual(before);
  },
  180_000,
);

test('model turns and the request rate stay within their limits', async () => {
  const times: number[] = [];
  let turns = 0;
  const { run } = await deployment('soat', async ({ operation }, next) => {
    times.push(performance.now());
    const reply = await next();
    if (/generate|Completion/.test(operation) && reply.status === 200) turns++;
    return reply;
  });
  const limits = { modelTurns: 3, requestsPerSecond: 50 };
  const report = await run({ rules: ['soat/completions', 'soat/generate'], runs: 0 }, { limits });
  expect(turns).toBe(3);
  expect(Object.keys(report.apis.soat!.omitted).join()).toContain('Raise limits.modelTurns');
  expect(times.at(-1)! - times[0]!).toBeGreaterThan(times.length * 15);
});
