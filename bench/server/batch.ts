import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import { type Call, call, send } from './load.ts';
import { startTurnwise } from './subjects.ts';

const TARGET = 12;
const ROUNDS = 3;
const WATCH_MS = 1000;
const AGENT = '/velents/Integration/Agent';

/** What it takes to accept a Velents batch, and how long other requests wait while it is accepted and run. */
export async function batch(): Promise<void> {
  const { small, large } = await inTurns(ROUNDS, { small: () => measure(10_000), large: () => measure(100_000) });
  const each = (results: typeof small, key: keyof (typeof small)[number]) => results.map((result) => result[key]);
  const ms = (...args: Parameters<typeof each>) => `${median(each(...args)).toFixed(0)} ms`;
  console.log('From 10,000 to 100,000 rows in a batch');
  note('Accepted in', `${ms(small, 'acceptMs')}, then ${ms(large, 'acceptMs')}`);
  verdict('Growth', ratioOf(each(large, 'acceptMs'), each(small, 'acceptMs')), 'times the cost', 'at most', TARGET);
  note('Other requests meanwhile', `median ${ms(large, 'medianWait')}, longest ${ms(large, 'longestWait')}`);
}

/** Each measurement has a server of its own, since a batch goes on in the background. */
async function measure(count: number) {
  const server = await startTurnwise();
  const { sandboxPhone: phone, tenants } = server.apis.velents;
  const batchOf = (length: number) => {
    const rows = Array.from({ length }, (_, row) => ({ phone, values: { order_id: `A-${row}` } }));
    return call(`${AGENT}/Batch`, tenants[0].agentToken, { channel_id: 2, name: 'Benchmark', rows });
  };
  const timed = async (request: Call) => {
    const start = performance.now();
    await send(server, request);
    return performance.now() - start;
  };
  const [read, whole] = [call(AGENT, tenants[0].agentToken), batchOf(count)];
  await timed(batchOf(1));
  await timed(read);

  const waits: number[] = [];
  let until = Number.POSITIVE_INFINITY;
  const watch = async () => {
    while (performance.now() < until) waits.push(await timed(read));
  };
  const accept = timed(whole).finally(() => {
    until = performance.now() + WATCH_MS;
  });
  const [acceptMs] = await Promise.all([accept, watch()]);
  await server.stop();
  return { acceptMs, medianWait: median(waits), longestWait: Math.max(...waits) };
}
