import { Command, InvalidArgumentError, Option } from 'commander';

export interface ServeFlags {
  api?: string[];
  host: string;
  port: number;
  db: string;
  world?: string;
  writeConfig?: string;
  timeScale: number;
  allowOutbound?: string[];
  keysFile?: string;
}

/** An option that an environment variable can set too: `--time-scale` by `TURNWISE_TIME_SCALE`. */
function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`TURNWISE_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

function number(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text.trim())) throw new InvalidArgumentError('It must be a number, and not negative.');
  return Number(text);
}

const list = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(/[\s,]+/).filter(Boolean)];

/** `turnwise serve`. The server itself loads only when the command runs. */
export function serveCommand(): Command {
  const command = new Command('serve').description('Run the reference server');
  const settings = [
    setting('--api <name>', 'serve only this API, at the root; several keep their prefixes').argParser(list),
    setting('--host <host>', 'the address to bind').default('127.0.0.1'),
    setting('--port <n>', 'the port to bind; 0 picks a free one').argParser(number).default(4010),
    setting('--db <store>', '"memory", or a SQLite file').default('turnwise.db'),
    setting('--world <file>', 'what to seed an empty store with, in place of the demo world'),
    setting('--write-config <file>', 'write credentials, as a config for "turnwise check"'),
    setting('--time-scale <n>', 'make turn limits and retry waits n times shorter').argParser(number).default(1),
    setting('--allow-outbound <address>', 'let tools and webhooks reach a private host or range').argParser(list),
    setting('--keys-file <file>', 'the file with the secret for signing and encryption'),
  ];
  for (const option of settings) command.addOption(option);
  return command.action(async (flags: ServeFlags) => {
    const { serve } = await import('./serve.ts');
    await serve(flags);
  });
}
