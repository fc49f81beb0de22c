// What the SDK costs over doing the same by hand. Run it on the build: tsx adds a call to every closure of the source.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { benchCalls } from './calls.ts';
import type { Servers } from './servers.ts';
import { benchStreamMemory, benchStreamRate } from './streams.ts';

const child = fork(new URL('./servers.ts', import.meta.url), {
  execArgv: ['--import=tsx', '--conditions=turnwise-source'],
});
const [{ emptyUrl, soatUrl, soatToken }] = (await once(child, 'message')) as [Servers];

try {
  await benchCalls('reference server', soatUrl, soatToken);
  await benchCalls('server that does no work', emptyUrl, soatToken);
  await benchStreamRate(emptyUrl);
  await benchStreamMemory(emptyUrl);
} finally {
  child.disconnect();
}
