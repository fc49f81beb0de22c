import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { adminCommand } from '../../src/cli.ts';
import { type ServerOptions, startServer } from '../../src/index.ts';
import { client } from '../support/client.ts';
import { tempFolder } from '../support/temp-folder.ts';

/** Runs `turnwise admin`, and resolves to its standard output. */
export async function runAdmin(args: string[]): Promise<string> {
  const stdout = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const command = adminCommand();
  for (const each of [command, ...command.commands.flatMap((noun) => [noun, ...noun.commands])]) each.exitOverride();
  try {
    await command.parseAsync(args, { from: 'user' });
    return stdout.mock.calls.map(([text]) => text).join('');
  } finally {
    stdout.mockRestore();
    stderr.mockRestore();
  }
}

/** A running server, and the admin command on its database. A command's words are split at spaces, and `more` is not. */
export async function managedServer(options: ServerOptions = {}) {
  const folder = tempFolder();
  const { db = join(folder, 'test.db') } = options;
  const keysFile = join(folder, 'test.keys');
  const server = await startServer({ log: false, outbound: { allowPublic: false }, ...options, db, keysFile });
  onTestFinished(() => server.close());
  const text = (line: string, ...more: string[]) =>
    runAdmin([...line.split(' '), ...more, '--db', db, '--keys-file', keysFile]);
  return {
    server,
    folder,
    text,
    admin: async (line: string, ...more: string[]) => JSON.parse(await text(line, ...more, '--json')),
    as: (api: string, token: string, headers = {}) =>
      client(`${server.urls[api]}${api === 'velents' ? '' : '/api/v1'}`, token, headers),
    file(name: string, content: string | Buffer) {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    },
  };
}

export function setEnv(name: string, value: string) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}
