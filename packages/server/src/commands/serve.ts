import { setFlagsFromString } from 'node:v8';
import { UserError, writeFileAtomic } from '@turnwise/files';
import { type RunningServer, startServer } from '../start-server.ts';
import type { ServeFlags } from './serve-command.ts';

const EXIT_MS = 2000;

/** Runs the server until a signal asks it to stop. */
export async function serve({
  api,
  writeConfig,
  listenerPort,
  outbound,
  allowOutbound,
  corsOrigin,
  ...flags
}: ServeFlags): Promise<void> {
  if (listenerPort && writeConfig === undefined) {
    throw new UserError(
      '--listener-port sets a port in the config that --write-config writes. Add --write-config FILE.',
    );
  }
  // On a machine with much memory, V8 would let the heap grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=12');
  const server = await startServer({
    ...flags,
    apis: api,
    atRoot: new Set(api).size === 1,
    fixtures: writeConfig !== undefined,
    listeners: writeConfig !== undefined,
    ...(listenerPort && { listenerPorts: listenerPort }),
    outbound: { allow: allowOutbound, allowPublic: outbound === 'public' },
    corsOrigins: corsOrigin,
    secret: process.env.TURNWISE_SECRET || undefined,
  });
  try {
    // Listening starts before the config appears, since whoever waits for that file may signal at once.
    const stopped = stopSignal();
    if (writeConfig !== undefined) {
      await writeFileAtomic(writeConfig, `${JSON.stringify(server.config, null, 2)}\n`, { mode: 0o600 });
    }
    process.stdout.write(greeting(server, writeConfig));
    await stopped;
    if (process.stderr.isTTY) process.stderr.write('Letting open work finish. Press Ctrl+C again to stop at once.\n');
  } finally {
    await server.close();
    // A reader of the log that has stalled must not keep the process.
    setTimeout(() => process.exit(), EXIT_MS).unref();
  }
}

function greeting({ url, urls }: RunningServer, configFile: string | undefined): string {
  const next = configFile
    ? `Credentials are in ${configFile}. To judge this server: turnwise check --config ${configFile}`
    : 'For credentials, start it with --write-config turnwise.config.json, or see: turnwise admin --help';
  const apis = Object.entries(urls).map(([name, base]) => `  ${name.padEnd(8)} ${base}\n`);
  return `Turnwise is listening on ${url}\n${apis.join('')}The API reference is at ${url}/docs\n${next}\n`;
}

/** Resolves at the first SIGINT or SIGTERM. A second one ends the process at once, as usual. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
