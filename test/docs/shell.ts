import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../bench/free-port.ts';
import { readManifest, root } from '../../scripts/workspaces.js';
import type { Block } from './pages.ts';
import type { Stage } from './stage.ts';

const TURNWISE = /^(?:npx )?turnwise(?:-conformance)? (.*)/;
// `replay` needs a finding and `drift` a vendor's document. What installs, builds or listens widely is left out too.
const SAFE = /^((npx )?turnwise(-conformance)? (?!replay|drift)|npx tsx examples\/|export |curl |jq |$)/;
const UNSAFE = /postgres(ql)?:|--host|--proxy/;
const LOCAL = /^(127\.0\.0\.1:4010|localhost:4010|(elva|soat|velents|domus)\.example\.com)$/;

const commands = readFileSync(join(root, 'test/packaging/listings/command.txt'), 'utf8').split('\n\n');

/** The commands of a snippet, without comments and without the variables that are set before them. */
function linesOf(code: string): string[] {
  return code
    .replace(/\\\n/g, ' ')
    .replace(/'[^']*'/g, "''")
    .split('\n')
    .map((line) =>
      line
        .replace(/(^|\s)#.*/, '')
        .replace(/^(\w+=(\$\(.*\)|"[^"]*"|\S*)\s*)+/, '')
        .trim(),
    );
}

export function isSafe({ code }: Block): boolean {
  const hosts = [...code.matchAll(/https?:\/\/([\w.:-]+)/g)].map(([, host]) => host!);
  return (
    !UNSAFE.test(code) && hosts.every((host) => LOCAL.test(host)) && linesOf(code).every((line) => SAFE.test(line))
  );
}

/** The commands, flags and npm scripts that a snippet names, and that do not exist. */
export function unknownNames({ code }: Block): string[] {
  return linesOf(code).flatMap((line) => {
    const script = line.match(/^npm run (?:-s )?([\w:-]+)/)?.[1];
    if (script) return line.includes(' -w ') || script in readManifest('.').scripts ? [] : [script];
    const words = line.split(' | ')[0]!.match(TURNWISE)?.[1];
    if (!words) return [];
    const name = (listing: string) => listing.match(/^turnwise ([\w |-]*)/)![1]!.trim();
    const command = commands.findLast((listing) => words.startsWith(name(listing)))!;
    if (!name(command) && !words.startsWith('-')) return [words];
    const known: string[] = command.match(/--[\w-]+/g) ?? [];
    return (words.match(/(?<=^| )--[\w-]+/g) ?? []).filter((flag) => !known.includes(flag));
  });
}

export async function runShell(stage: Stage, block: Block): Promise<void> {
  const port = await freePort();
  const script = stage.fill(
    block,
    /turnwise serve/.test(block.given + block.code) ? `http://127.0.0.1:${port}` : undefined,
  );
  const prelude = readFileSync(join(root, 'test/docs/prelude.sh'), 'utf8');
  await stage.run(block, 'bash', ['-c', prelude + script], { CHECKOUT: root, FREE_PORT: String(port) });
}
