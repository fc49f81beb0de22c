import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Pool } from 'undici';
import { freePort } from './free-port.ts';

export interface Usage {
  cpuMs: number;
  peakMb: number;
}

/** A server in a process of its own. */
export interface Subject {
  pool: Pool;
  /** From the start of the process to its first HTTP answer. */
  readyMs: number;
  usage(): Promise<Usage>;
  stop(): Promise<void>;
}

const PROBE = new URL('./probe.js', import.meta.url).href;
const POLL_MS = 5;

/** Runs a script with `--port N` after its arguments, and resolves once it answers. */
export async function launch(script: string, args: string[] = []): Promise<Subject> {
  const port = await freePort();
  const start = performance.now();
  const child = fork(script, [...args, '--port', String(port)], {
    execArgv: ['--import', PROBE],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const exit = once(child, 'exit');
  const pool = new Pool(`http://127.0.0.1:${port}`);
  const answers = () => pool.request({ method: 'GET', path: '/' }).then(({ body }) => body.dump().then(() => true));
  while (!(await answers().catch(() => false))) {
    if (child.exitCode !== null)
      throw new Error(`This ended early. Run it to see why: node ${script} ${args.join(' ')}`);
    await delay(POLL_MS);
  }
  return {
    pool,
    readyMs: performance.now() - start,
    async usage() {
      child.send('usage');
      return (await once(child, 'message'))[0];
    },
    async stop() {
      await pool.destroy();
      child.kill('SIGKILL');
      await exit;
    },
  };
}
