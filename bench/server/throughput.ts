import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import type { Subject } from '../launch.ts';
import { type Call, type Cost, call, load, send } from './load.ts';
import { startExpress, startPrism, startTurnwise } from './subjects.ts';

const CONNECTIONS = 32;
const WARM_UP_REQUESTS = 5000;
const ROUNDS = 7;
const ROUND_MS = 700;

/** Requests per second of one read and one append, on SOAT's routes. */
export async function throughput(): Promise<void> {
  const [express, prism, ours] = await Promise.all([startExpress(), startPrism(), startTurnwise()]);
  const [{ token }] = ours.apis.soat.tenants;
  const { id } = JSON.parse(await send(ours, call('/soat/api/v1/conversations', token, {})));
  const path = `/api/v1/conversations/${id}`;
  const cases: [string, Call, number][] = [
    ['An authenticated read from SQLite', call(path, token), 1],
    ['An append to SQLite', call(`${path}/messages`, token, { message: 'Where is my order?', role: 'user' }), 0.5],
  ];

  for (const [title, request, target] of cases) {
    const measure = (rounds: number, more: Parameters<typeof load>[3]) => {
      const on = (subject: Subject, prefix = '') =>
        load(subject, { ...request, path: prefix + request.path }, CONNECTIONS, more);
      return inTurns(rounds, {
        'Bare Express': () => on(express),
        'Prism, silenced': () => on(prism),
        Turnwise: () => on(ours, '/soat'),
      });
    };
    await measure(1, (sent) => sent < WARM_UP_REQUESTS);
    const results = await measure(ROUNDS, (_sent, ms) => ms < ROUND_MS);

    console.log(`${title}, over ${CONNECTIONS} connections`);
    const each = (costs: Cost[], key: keyof Cost) => costs.map((cost) => cost[key]);
    for (const [name, costs] of Object.entries(results)) {
      const [rate, cpu] = [1000 / median(each(costs, 'ms')), 1000 * median(each(costs, 'cpuMs'))];
      note(name, `${rate.toFixed(0)} requests/s, ${cpu.toFixed(0)} µs of CPU each`);
    }
    const lead = (peer: Cost[], key: keyof Cost) => ratioOf(each(peer, key), each(results.Turnwise, key));
    note('Against bare Express', `${lead(results['Bare Express'], 'ms').toFixed(2)} times its rate`);
    note('Against Prism, by CPU', `${lead(results['Prism, silenced'], 'cpuMs').toFixed(2)} times its rate`);
    verdict('Against Prism', lead(results['Prism, silenced'], 'ms'), 'times its rate', 'at least', target);
  }
  await Promise.all([express.stop(), prism.stop(), ours.stop()]);
}
