import { Command, InvalidArgumentError } from 'commander';
import { LOG_LEVELS, type LogLevel } from '../observability/log-levels.ts';
import { SYNCHRONOUS_MODES, type Synchronous } from '../store/synchronous.ts';
import { DEFAULT_DB, keysFileSetting, list, setting } from './setting.ts';

export interface ServeFlags {
  api?: string[];
  host: string;
  port: number;
  db: string;
  synchronous: Synchronous;
  retentionDays?: number;
  world?: string;
  writeConfig?: string;
  listenerPort?: Record<string, number>;
  timeScale: number;
  outbound: 'public' | 'listed';
  allowOutbound?: string[];
  keysFile?: string;
  corsOrigin?: string[];
  maxStreams?: number;
  drainSeconds: number;
  logLevel: LogLevel;
}

function number(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text.trim())) throw new InvalidArgumentError('It must be a number, and not negative.');
  return Number(text);
}

function namedPorts(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const given = list(text).map((pair) => {
    const [, name, port] = /^(\w+)[=:](\d+)$/.exec(pair) ?? [];
    if (!name) throw new InvalidArgumentError('Write it as webhook=4101, tool=4102 or model=4103.');
    return [name, Number(port)];
  });
  return { ...earlier, ...Object.fromEntries(given) };
}

/** `turnwise serve`. The server itself loads only when the command runs. */
export function serveCommand(): Command {
  const command = new Command('serve').description('Run the reference server');
  const groups = {
    'Serving:': [
      setting('--api <name>', 'serve only this API, at the root; several keep their prefixes').argParser(list),
      setting('--host <host>', 'the address to bind').default('127.0.0.1'),
      setting('--port <n>', 'the port to bind; 0 picks a free one').argParser(number).default(4010),
      setting('--time-scale <n>', 'make turn limits and retry waits n times shorter').argParser(number).default(1),
    ],
    'Data:': [
      setting('--db <store>', '"memory", a SQLite file, or a postgres:// URL').default(DEFAULT_DB),
      setting('--synchronous <mode>', '"normal" writes faster, but a power cut can lose the last writes')
        .choices(SYNCHRONOUS_MODES)
        .default('full'),
      setting('--retention-days <n>', 'how long finished Velents calls are kept; 7 unless set').argParser(number),
      keysFileSetting(),
      setting('--world <file>', 'what to seed an empty store with, in place of the demo world'),
      setting('--write-config <file>', 'write credentials, as a config for "turnwise check"'),
      setting('--listener-port <name=n>', "fix the port of that config's webhook, tool or model listener").argParser(
        namedPorts,
      ),
    ],
    'Access:': [
      setting('--cors-origin <origin>', 'let pages call from here as well as from localhost').argParser(list),
      setting('--outbound <reach>', 'whether tools and webhooks reach public addresses, or only those listed')
        .choices(['public', 'listed'])
        .default('public'),
      setting('--allow-outbound <address>', 'list a host or range that they may reach, even a private one').argParser(
        list,
      ),
    ],
    'Operating:': [
      setting('--log-level <level>', '"info" has a line for each request').choices(LOG_LEVELS).default('info'),
      setting('--max-streams <n>', 'event streams open at once; 5000 unless set').argParser(number),
      setting('--drain-seconds <n>', 'how long open work may go on after SIGTERM').argParser(number).default(25),
    ],
  };
  for (const [heading, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  return command.action(async (flags: ServeFlags) => {
    const { serve } = await import('./serve.ts');
    await serve(flags);
  });
}
