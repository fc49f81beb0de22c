// The request rate of a default run, against a bare fetch loop on the same server and with the same concurrency.
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { type ApiName, type Config, check } from '@turnwise/conformance';
import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import { launch } from '../launch.ts';

const CONCURRENCY = 4;
const ROUNDS = 3;
const BIN = fileURLToPath(new URL('../../bin/turnwise.js', import.meta.url));

type Sent = Parameters<typeof fetch>;

async function withServer<T>(apis: ApiName[], use: (config: Config) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'turnwise-bench-'));
  const file = join(folder, 'config.json');
  const flags = [
    ...apis.flatMap((api) => ['--api', api]),
    '--db',
    'memory',
    '--time-scale',
    '60',
    '--write-config',
    file,
  ];
  const server = await launch(BIN, ['serve', ...flags]);
  const read = (): Promise<string> => readFile(file, 'utf8').catch(() => delay(20).then(read));
  try {
    return await use(JSON.parse(await read()));
  } finally {
    await server.stop();
    await rm(folder, { recursive: true });
  }
}

/** The requests of one run. Sent again they meet ids that are gone or ended, so they cost the server no more. */
async function record(config: Config): Promise<Sent[]> {
  const sent: Sent[] = [];
  const recording: typeof fetch = (url, init) => {
    sent.push([url, { ...init, signal: undefined }]);
    return fetch(url, init);
  };
  await check({ config, seed: 1, fetch: recording });
  return sent;
}

/** As in a run, the APIs go side by side, each with its own concurrency. */
async function loopRate(requests: Sent[], { apis }: Config): Promise<number> {
  const start = performance.now();
  const work = async (queue: Iterable<Sent>): Promise<void> => {
    for (const request of queue) await (await fetch(...request)).text();
  };
  const queues = Object.values(apis).map((target) => requests.filter(([url]) => String(url).startsWith(target.url)));
  const shared = queues.map((queue) => queue.values());
  await Promise.all(shared.flatMap((queue) => Array.from({ length: CONCURRENCY }, () => work(queue))));
  return (queues.flat().length / (performance.now() - start)) * 1000;
}

async function suiteRate(config: Config): Promise<number> {
  const { requests, durationMs } = await check({ config, seed: 1 });
  return (requests / durationMs) * 1000;
}

const ALL: ApiName[] = ['soat', 'elva', 'velents', 'domus'];
const asked = process.argv.slice(2) as ApiName[];
for (const apis of asked.length > 0 ? [asked] : [ALL, ...ALL.map((api) => [api])]) {
  await withServer(apis, async (config) => {
    const requests = await record(config);
    // Each side starts with rate limits that the one before it has not used up.
    const rested = (): Promise<void> => delay(config.apis.velents?.rateLimitWindowMs ?? 0);
    const sides = {
      suite: () => rested().then(() => suiteRate(config)),
      loop: () => rested().then(() => loopRate(requests, config)),
    };
    const { suite, loop } = await inTurns(ROUNDS, sides);
    console.log(`A run on ${apis.join(', ')}`);
    note('Requests a second', `suite ${median(suite).toFixed(0)}, fetch loop ${median(loop).toFixed(0)}`);
    verdict('Suite to loop', ratioOf(suite, loop), 'times', 'at least', 0.5);
  });
}
