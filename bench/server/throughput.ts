import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import type { Subject } from '../launch.ts';
import { TEXT } from './conversations.ts';
import { type Call, type Cost, call, load, send } from './load.ts';
import { startExpress, startPrism, startTurnwise, type Turnwise } from './subjects.ts';

const CONNECTIONS = 32;
const WARM_UP_REQUESTS = 5000;
const ROUNDS = 7;
const ROUND_MS = 700;
const [EXPRESS, PRISM, OURS, DURABLE] = ['Bare Express', 'Prism, silenced', 'Turnwise', 'Turnwise, durable default'];
const TARGETS = { read: 1.3, append: 1 };

type Request = (path: string, token: string) => Call;

/** Requests per second of an authenticated and validated read, on SOAT's route. */
export const read = async (): Promise<void> =>
  compare('An authenticated read from SQLite', call, TARGETS.read, await startTurnwise());

/** The same for an append. Prism stores nothing, so the target is for the setting that does not wait for the disk. */
export async function append(): Promise<void> {
  const request: Request = (path, token) => call(`${path}/messages`, token, { message: TEXT, role: 'user' });
  const [fast, durable] = [await startTurnwise({ synchronous: 'normal' }), await startTurnwise()];
  await compare('An append to SQLite with --synchronous normal', request, TARGETS.append, fast, durable);
}

async function compare(title: string, request: Request, target: number, ours: Turnwise, durable?: Turnwise) {
  const [express, prism] = await Promise.all([startExpress(), startPrism()]);
  const ourCall = await callOn(ours, request);
  const peerCall = { ...ourCall, path: ourCall.path.replace('/soat', '') };
  const durableCall = durable && (await callOn(durable, request));
  const measure = (rounds: number, more: Parameters<typeof load>[3]) => {
    const on = (subject: Subject, sent: Call) => () => load(subject, sent, CONNECTIONS, more);
    return inTurns<string, Cost>(rounds, {
      [EXPRESS]: on(express, peerCall),
      [PRISM]: on(prism, peerCall),
      [OURS]: on(ours, ourCall),
      ...(durable && durableCall && { [DURABLE]: on(durable, durableCall) }),
    });
  };
  await measure(1, (sent) => sent < WARM_UP_REQUESTS);
  const results = await measure(ROUNDS, (_sent, ms) => ms < ROUND_MS);

  console.log(`${title}, over ${CONNECTIONS} connections`);
  const each = (name: string, key: keyof Cost) => (results[name] ?? []).map((cost) => cost[key]);
  for (const name of Object.keys(results)) {
    const [rate, cpu] = [1000 / median(each(name, 'ms')), 1000 * median(each(name, 'cpuMs'))];
    note(name, `${rate.toFixed(0)} requests/s, ${cpu.toFixed(0)} µs of CPU each`);
  }
  const lead = (peer: string, key: keyof Cost, side = OURS) => ratioOf(each(peer, key), each(side, key));
  note('Against bare Express', `${lead(EXPRESS, 'ms').toFixed(2)} times its rate`);
  note('Against Prism, by CPU', `${lead(PRISM, 'cpuMs').toFixed(2)} times its rate`);
  verdict('Against Prism', lead(PRISM, 'ms'), 'times its rate', 'at least', target);
  if (durable) note('Durable, against Prism', `${lead(PRISM, 'ms', DURABLE).toFixed(2)} times its rate`);
  await Promise.all([express.stop(), prism.stop(), ours.stop(), durable?.stop()]);
}

async function callOn(server: Turnwise, request: Request): Promise<Call> {
  const [{ token }] = server.apis.soat.tenants;
  const { id } = JSON.parse(await send(server, call('/soat/api/v1/conversations', token, {})));
  return request(`/soat/api/v1/conversations/${id}`, token);
}
