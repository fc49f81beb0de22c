import { createSoat } from '@turnwise/sdk/soat';
import { compare, report, type Work } from './compare.ts';

const ROUNDS = 201;
const CALLS_PER_ROUND = 20;

/** Times a read and a write through the SDK, and through `fetch` with `json()`. */
export async function benchCalls(server: string, baseUrl: string, token: string): Promise<void> {
  const soat = createSoat({ baseUrl, token });
  const { id = 'c1' } = await soat.createConversation();
  const path = { conversation_id: id };
  const url = `${baseUrl}/api/v1/conversations/${id}`;
  const authorization = `Bearer ${token}`;
  const body = { status: 'open' } as const;

  await benchCall(
    `SDK read, ${server}`,
    () => soat.getConversation({ path }),
    async () => (await fetch(url, { headers: { authorization } })).json(),
  );
  const headers = { authorization, 'content-type': 'application/json' };
  await benchCall(
    `SDK write, ${server}`,
    () => soat.updateConversation({ path, body }),
    async () => (await fetch(url, { method: 'PATCH', headers, body: JSON.stringify(body) })).json(),
  );
}

async function benchCall(name: string, sdkCall: Work, bareCall: Work): Promise<void> {
  const repeated = (call: Work) => async () => {
    for (let count = 0; count < CALLS_PER_ROUND; count++) await call();
  };
  const { sdk, peer, ratio } = await compare(ROUNDS, repeated(sdkCall), repeated(bareCall));
  const each = (ms: number) => `${Math.round((ms * 1000) / CALLS_PER_ROUND)} µs`;
  report(name, `${each(sdk)}, bare fetch ${each(peer)}: ${ratio.toFixed(2)} times`, 'at most 1.1', ratio <= 1.1);
}
