import type { Command } from 'commander';
import { checkCommand } from './check.ts';
import { cleanCommand } from './clean.ts';
import { diffCommand } from './diff.ts';
import { driftCommand } from './drift.ts';
import { initCommand } from './init.ts';
import { planCommand } from './plan.ts';
import { replayCommand } from './replay.ts';
import { rulesCommand } from './rules.ts';
import type { Host } from './target-flags.ts';

export { runProgram, withExamples } from './program.ts';

/** The commands `check`, `replay`, `clean`, `diff`, `plan`, `rules`, `init` and `drift`, for a program to offer. */
export function conformanceCommands(host: Host = {}): Command[] {
  return [
    checkCommand(host),
    replayCommand(host),
    cleanCommand(),
    diffCommand(),
    planCommand(),
    rulesCommand(),
    initCommand(),
    driftCommand(),
  ];
}
