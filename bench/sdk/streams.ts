import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createElva } from '@turnwise/sdk/elva';
import { createParser } from 'eventsource-parser';
import { median, note, ratioOf, timed, verdict, warmInTurns } from '../figures.ts';

const ROUNDS = 31;
const EVENTS_PER_ROUND = 100_000;
const LONG_STREAM = 1_000_000;

function openStream(baseUrl: string, events: number) {
  const elva = createElva({ baseUrl, token: 'unused' });
  return elva.streamMessage({ path: { conversationId: 'c1' }, body: { message: String(events) } });
}

/** Reads Elva's smallest events, where what the SDK adds to each weighs most. */
export async function benchStreamRate(baseUrl: string): Promise<void> {
  const withSdk = async () => {
    let count = 0;
    for await (const event of await openStream(baseUrl, EVENTS_PER_ROUND)) if (event.type === 'content') count++;
    expectAll(count);
  };
  // The parser at its fastest: a callback for each event, with no promise in between.
  const byHand = async () => {
    let count = 0;
    const decoder = new TextDecoder();
    const parser = createParser({
      onEvent({ data }) {
        if (JSON.parse(data).type === 'content') count++;
      },
    });
    const body = JSON.stringify({ message: String(EVENTS_PER_ROUND), stream: true });
    const response = await fetch(baseUrl, { method: 'POST', body });
    for await (const chunk of response.body ?? []) parser.feed(decoder.decode(chunk, { stream: true }));
    expectAll(count);
  };
  const { sdk, peer } = await warmInTurns(ROUNDS, { sdk: timed(withSdk), peer: timed(byHand) });
  const rate = (ms: number[]) => `${Math.round(EVENTS_PER_ROUND / median(ms))}k`;
  console.log('A stream');
  note('Events a second', `SDK ${rate(sdk)}, eventsource-parser with JSON.parse ${rate(peer)}`);
  verdict('SDK to parser', ratioOf(peer, sdk), 'times the rate', 'at least', 0.8);
}

export async function benchStreamMemory(baseUrl: string): Promise<void> {
  setFlagsFromString('--expose-gc');
  const collect: () => void = runInNewContext('gc');
  const heaps: number[] = [];
  let count = 0;
  for await (const _ of await openStream(baseUrl, LONG_STREAM)) {
    if (++count % (LONG_STREAM / 5) > 0) continue;
    collect();
    heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
  }
  console.log('A million events');
  note('Heap after each fifth', `${heaps.map((heap) => heap.toFixed(1)).join(', ')} MB`);
  verdict('Growth', Math.max(...heaps) - (heaps[0] ?? 0), 'MB', 'at most', 1);
}

function expectAll(count: number): void {
  if (count !== EVENTS_PER_ROUND) throw new Error(`Read ${count} of ${EVENTS_PER_ROUND} events.`);
}
