import type { Server } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import type { Runtime } from '@turnwise/domain';
import type { Traffic } from './traffic.ts';

const POLL_MS = 10;
const CLEAN_UP_MS = 1000;

/** Stops listening, and gives open requests `ms` to end. Resolves to the number of those that had to be cut. */
export async function drainRequests(server: Server, traffic: Traffic, ms: number): Promise<number> {
  if (!server.listening) return 0;
  traffic.draining = true;
  const closed = new Promise((resolve) => server.close(resolve));
  const atRest = () => traffic.requests + traffic.handlers + traffic.streams === 0;
  await waitUntil(atRest, ms);
  const cut = traffic.requests;
  server.closeAllConnections();
  await closed;
  // A turn that lost its caller still needs the store, to give back its conversation and its credit.
  await waitUntil(atRest, CLEAN_UP_MS);
  return cut;
}

/** Starts no more background jobs, and gives the running ones `ms` to end. */
export async function drainJobs({ drain }: Runtime, ms: number): Promise<void> {
  let drained = false;
  void drain().then(() => {
    drained = true;
  });
  await waitUntil(() => drained, ms);
}

async function waitUntil(done: () => boolean, ms: number): Promise<void> {
  const end = performance.now() + ms;
  while (!done() && performance.now() < end) await delay(POLL_MS);
}
