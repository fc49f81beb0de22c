// What the mock's state costs over a hand-written static MSW handler that gives the same answer.
import { createMock } from '@turnwise/mock';
import { HttpResponse, http, type RequestHandler } from 'msw';
import { setupServer } from 'msw/node';
import { median, note, ratioOf, verdict, warmInTurns } from '../figures.ts';

const ROUNDS = 15;
// With the one that warms a burst up, that is all that Velents' rate limit allows.
const REQUESTS = 39;
// One burst is so short that its cost depends on whether a garbage collection falls into it.
const BURSTS_A_ROUND = 10;
const READ_TARGET = 1.3;

const mock = createMock({ baseUrl: 'https://api.example.test' });
const server = setupServer();
server.listen({ onUnhandledRequest: 'error' });

const { elva, soat, velents, domus } = mock;
const messages = Array.from({ length: 10 }, (_, index) => `Message ${index} of a conversation about a late parcel.`);
const conversationId = await elva.addConversation({ messages });
await soat.addConversations(20);
await velents.addTickets(60);
const domusId = await domus.addConversation({ messages });
const arranged = mock.snapshot();

interface Read {
  name: string;
  url: string;
  headers: Record<string, string>;
}

const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
const { userId, familyId } = domus.credentials;
const transcript: Read = {
  name: 'Elva, a transcript of 10',
  url: `${elva.credentials.baseUrl}/api/v1/conversations/${conversationId}`,
  headers: bearer(elva.credentials.token),
};
const reads: Read[] = [
  transcript,
  {
    name: 'SOAT, a list of 20',
    url: `${soat.credentials.baseUrl}/api/v1/conversations`,
    headers: bearer(soat.credentials.token),
  },
  {
    name: 'Velents, a page of 25',
    url: `${velents.credentials.baseUrl}/Company/Support/Tickets`,
    headers: bearer(velents.credentials.supportToken),
  },
  {
    name: 'Domus, a history of 10',
    url: `${domus.credentials.baseUrl}/api/v1/chat/conversation/${domusId}/history?type=latest`,
    headers: { ...bearer(domus.credentials.token), 'x-user-id': userId, 'x-family-id': familyId },
  },
];

async function get({ url, headers }: Read): Promise<object> {
  const response = await fetch(url, { headers });
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  return response.json();
}

/** Microseconds of CPU for one run of `work`. */
async function cpuTime(times: number, work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  for (let run = 0; run < times; run++) await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / times;
}

async function timeRead(read: Read, handlers: RequestHandler[]): Promise<number> {
  server.resetHandlers(...handlers);
  mock.restore(arranged);
  await get(read);
  return cpuTime(REQUESTS, () => get(read));
}

/** Every API has been used and changed, and is ready again when the time stops. */
async function timeReset(): Promise<number> {
  mock.restore(arranged);
  await Promise.all([elva.addConversation(), soat.addConversation(), velents.addTicket(), domus.addConversation()]);
  return cpuTime(REQUESTS, () => {
    mock.reset();
    return mock.idle();
  });
}

const roundOf = (burst: () => Promise<number>) => async (): Promise<number> => {
  let total = 0;
  for (let run = 0; run < BURSTS_A_ROUND; run++) total += await burst();
  return total / BURSTS_A_ROUND;
};

async function compare(name: string, target: number, ours: () => Promise<number>, peer: () => Promise<number>) {
  const times = await warmInTurns(ROUNDS, { ours: roundOf(ours), peer: roundOf(peer) });
  console.log(name);
  note('CPU', `mock ${median(times.ours).toFixed(0)} µs, static handler ${median(times.peer).toFixed(0)} µs`);
  verdict('Mock to static', ratioOf(times.ours, times.peer), 'times', 'at most', target);
}

async function staticRead(read: Read): Promise<() => Promise<number>> {
  server.resetHandlers(...mock.handlers);
  mock.restore(arranged);
  const body = await get(read);
  const handler = http.get(read.url.replace(/\?.*/, ''), () => HttpResponse.json(body));
  return () => timeRead(read, [handler]);
}

console.log('The mock of all four APIs, a plain MSW handler, against one static handler alone:');
for (const read of reads)
  await compare(read.name, READ_TARGET, () => timeRead(read, mock.handlers), await staticRead(read));
await compare('reset(), against one static request', 1, timeReset, await staticRead(transcript));
server.close();
