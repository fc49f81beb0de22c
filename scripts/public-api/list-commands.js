import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../workspaces.js';

/** Every command of the built `turnwise` with its arguments and flags, as its own help has them. */
export function listCommands(words = []) {
  const help = execFileSync(process.execPath, [join(root, 'bin/turnwise.js'), ...words, '--help'], {
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined },
  });
  const usage = help.match(/^Usage: (.*)/m)[1];
  const flags = [...help.matchAll(/^ {2}(-\S+(?: \S+)*)/gm)].map(([, flag]) => `  ${flag}\n`).sort();
  const commands = [...(help.match(/^Commands:\n(?: .*\n?)+/m)?.[0] ?? '').matchAll(/^ {2}([\w-]+)/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== 'help');
  return [`${usage}\n${flags.join('')}`, ...commands.sort().map((name) => listCommands([...words, name]))].join('\n');
}
