import { Command } from 'commander';
import { apiOption } from './arguments.ts';
import { withExamples } from './program.ts';
import type { RulesFlags } from './rules-action.ts';
import { withDocumentFlags, withScopeFlags } from './target-flags.ts';

/** `rules`: prints the catalogue. */
export function rulesCommand(): Command {
  const command = new Command('rules')
    .description('List the rules and state transitions that are checked')
    .addOption(apiOption('an API to list'))
    .option('--config <file>', 'a config, whose APIs to list');
  withScopeFlags(withDocumentFlags(command))
    .option('--json', 'print them as JSON')
    .action(async (flags: RulesFlags) => {
      const { rulesAction } = await import('./rules-action.ts');
      await rulesAction(flags);
    });
  return withExamples(command, {
    '--api soat': "See what SOAT's documents promise",
    '--spec openapi.yaml --write': 'See what any API would be held to',
    '--json': 'List all, for a script',
  });
}
