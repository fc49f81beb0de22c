import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import { conversationsOn, TEXT } from './conversations.ts';
import { copyMessage, copyRecord } from './copies.ts';
import { kinds } from './databases.ts';
import { type Call, receive, send } from './load.ts';
import { startTurnwise, type Turnwise } from './subjects.ts';

const TARGET = 10;
const ROWS = 100_000;
const SOAT_PAGE = 10_000;
const WARM_UP_REQUESTS = 2000;
const IDLE_REQUESTS = 500;
const ROUNDS = 3;

const p99 = (times: number[]): number =>
  times.toSorted((a, b) => a - b)[Math.ceil(times.length * 0.99) - 1] ?? Number.NaN;

/** How long small requests, sent one after the other, take while the server is idle and while it reads 100,000 rows. */
export async function fairness(): Promise<void> {
  for (const kind of kinds()) {
    const server = await startTurnwise({ kind });
    const { small, reads } = await prepare(server);
    const timeWhile = async (more: (sent: number) => boolean) => {
      const times: number[] = [];
      do {
        const start = performance.now();
        await send(server, small);
        times.push(performance.now() - start);
      } while (more(times.length));
      return times;
    };
    await timeWhile((sent) => sent < WARM_UP_REQUESTS);

    console.log(`A small request's 99th percentile during a read of 100,000 rows, on ${kind}`);
    for (const [name, requests] of Object.entries(reads)) {
      const { idle, busy } = await inTurns(ROUNDS, {
        idle: () => timeWhile((sent) => sent < IDLE_REQUESTS),
        async busy() {
          const chunks: Buffer[] = [];
          let reading = true;
          const read = async () => {
            for (const request of requests) await receive(server, request, (chunk) => chunks.push(chunk));
            reading = false;
          };
          const [times] = await Promise.all([timeWhile(() => reading), read()]);
          const rows = Buffer.concat(chunks).toString().split(TEXT).length - 1;
          if (rows !== ROWS) throw new Error(`${name} brought ${rows} rows.`);
          return times;
        },
      });
      verdict(name, ratioOf(busy.map(p99), idle.map(p99)), 'times its idle one', 'at most', TARGET);
      const ms = (rounds: number[][]) => `${median(rounds.map(p99)).toFixed(2)} ms`;
      const all = busy.flat();
      note('', `${ms(idle)}, then ${ms(busy)}; the longest of ${all.length} took ${Math.max(...all).toFixed(0)} ms`);
    }
    await server.stop();
  }
}

async function prepare(server: Turnwise): Promise<{ small: Call; reads: Record<string, Call[]> }> {
  const { made, project, soat, elva, velents, domus, ...open } = conversationsOn(server);
  const [inSoat, inElva, inVelents, inDomus] = [
    await open.openSoat(),
    await open.openElva(),
    await open.openVelents(),
    await open.openDomus(),
  ];
  for (const { id } of [inSoat, inElva, inVelents, inDomus]) await copyMessage(server.database, id, ROWS);
  const chat = await made(soat('/chats', { ai_provider_id: project.aiProviderId, name: TEXT }));
  await copyRecord(server.database, 'soat/chats', chat.id, ROWS);

  const page = (index: number) =>
    soat(`/conversations/${inSoat.id}/messages?limit=${SOAT_PAGE}&offset=${index * SOAT_PAGE}`);
  const reads = {
    'Elva transcript': [elva(`/${inElva.id}`)],
    'SOAT chats': [soat('/chats')],
    'SOAT messages, 10 pages': Array.from({ length: ROWS / SOAT_PAGE }, (_, index) => page(index)),
    'Velents history': [velents(`/Conversation/${inVelents.id}/history`)],
    'Domus rounds': [domus(`/voice-agent/get-messages?conversation-id=${inDomus.id}`)],
  };
  return { small: soat(`/conversations/${inSoat.id}`), reads };
}
