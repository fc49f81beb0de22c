import { once } from 'node:events';
import { reachedIn } from './counting-proxy.ts';
import type { Settings } from './measure.ts';
import { setStage } from './stage.ts';
import type { Subject } from './subjects.ts';
import { checkArguments } from './turnwise.ts';

const quoted = (word: string): string => (/^[\w/.:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** Keeps one planted server up behind the proxy until a signal comes, then tells what was done to it. */
export async function serve(subject: Subject, { out, seed }: Settings): Promise<void> {
  const stage = await setStage(subject, out);
  try {
    console.log(`${subject.name} is at ${stage.url}, and its credentials die with it. To check it:\n`);
    console.log(`turnwise ${checkArguments(stage, out, seed).map(quoted).join(' ')}\n`);
    console.log(`Stop it with Ctrl-C or "kill ${process.pid}".`);
    const signals = ['SIGINT', 'SIGTERM'] as const;
    for (const signal of signals) process.removeAllListeners(signal);
    await Promise.race(signals.map((signal) => once(process, signal)));
    // npm and tsx pass on a signal that the terminal has sent already.
    for (const signal of signals) process.on(signal, () => {});

    const seen = await stage.observe();
    console.log(`${seen.requests} requests, and ${reachedIn(seen).length} operations answered 2xx.`);
    for (const change of seen.changes) console.log(`Changed: ${change}`);
    for (const leftover of seen.leftovers) console.log(`Left behind: ${leftover}`);
  } finally {
    await stage.close();
  }
}
