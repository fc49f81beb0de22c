import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import type { Subject } from '../launch.ts';
import { startExpress, startPlainTurnwise, startPrism } from './subjects.ts';

const TARGET = 0.5;
const ROUNDS = 5;

/** The time from starting a process to its first answer. Ours makes and seeds its database in that time. */
export async function start(): Promise<void> {
  const readyMsOf = (begin: () => Promise<Subject>) => async () => {
    const { readyMs, stop } = await begin();
    await stop();
    return readyMs;
  };
  const results = await inTurns(ROUNDS, {
    'Bare Express': readyMsOf(startExpress),
    'Prism, silenced': readyMsOf(startPrism),
    Turnwise: readyMsOf(startPlainTurnwise),
  });
  console.log('Start');
  for (const [name, times] of Object.entries(results)) note(name, `${median(times).toFixed(0)} ms`);
  verdict('Against Prism', ratioOf(results.Turnwise, results['Prism, silenced']), 'times its time', 'at most', TARGET);
}
