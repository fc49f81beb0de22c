import { createSoat } from '@turnwise/sdk/soat';
import { median, note, ratioOf, timed, verdict, warmInTurns } from '../figures.ts';

type Work = () => Promise<unknown>;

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
    `A read, ${server}`,
    () => soat.getConversation({ path }),
    async () => (await fetch(url, { headers: { authorization } })).json(),
  );
  const headers = { authorization, 'content-type': 'application/json' };
  await benchCall(
    `A write, ${server}`,
    () => soat.updateConversation({ path, body }),
    async () => (await fetch(url, { method: 'PATCH', headers, body: JSON.stringify(body) })).json(),
  );
}

async function benchCall(name: string, sdkCall: Work, bareCall: Work): Promise<void> {
  const repeated = (call: Work) =>
    timed(async () => {
      for (let count = 0; count < CALLS_PER_ROUND; count++) await call();
    });
  const { sdk, bare } = await warmInTurns(ROUNDS, { sdk: repeated(sdkCall), bare: repeated(bareCall) });
  const each = (ms: number[]) => `${Math.round((median(ms) * 1000) / CALLS_PER_ROUND)} µs`;
  console.log(name);
  note('A call', `SDK ${each(sdk)}, bare fetch ${each(bare)}`);
  verdict('SDK to bare fetch', ratioOf(sdk, bare), 'times', 'at most', 1.1);
}
