import { Command } from 'commander';
import { apiOption } from './arguments.ts';
import type { PlanFlags } from './plan-action.ts';
import { withExamples } from './program.ts';
import { withDocumentFlags, withScopeFlags } from './target-flags.ts';

/** `plan`: shows what a run would do, and does none of it. */
export function planCommand(): Command {
  const command = new Command('plan')
    .description('Show the resources, rules and requests of a run, without sending any')
    .addOption(apiOption('an API to plan'))
    .option('--config <file>', 'a config, whose APIs to plan');
  withScopeFlags(withDocumentFlags(command))
    .option('--json', 'print the plan as JSON')
    .option('--write-pack <file>', 'write the resources to a new pack, for you to correct')
    .action(async (flags: PlanFlags) => {
      const { planAction } = await import('./plan-action.ts');
      await planAction(flags, command.parent?.name() ?? 'turnwise');
    });
  return withExamples(command, {
    '--spec openapi.yaml --write': 'See what is inferred from a document, and what would be sent',
    '--spec openapi.yaml --write-pack pack.ts': 'Start a pack from it',
    '--pack pack.ts --write --json': "Check a pack's names, and give the plan to a script",
  });
}
