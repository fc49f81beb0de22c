import { Command } from 'commander';
import { withExamples } from './program.ts';

const EXIT_CODES =
  '\nExit codes: 0 nothing got worse, 1 there is a new error, 2 the new run checked less or is incomplete.';

/** `diff`: compares two reports. */
export function diffCommand(): Command {
  const command = new Command('diff')
    .description('Say what is new, fixed and no longer checked between two reports')
    .argument('<old>', 'the earlier report.json, or its folder')
    .argument('<new>', 'the later one')
    .option('--json', 'print the result as JSON')
    .action(async (before: string, after: string, { json }: { json?: boolean }) => {
      const { diffAction } = await import('./diff-action.ts');
      await diffAction(before, after, json);
    });
  return withExamples(command, {
    'last-release/report.json turnwise-report/report.json': 'See what has changed since the last release',
  }).addHelpText('after', EXIT_CODES);
}
