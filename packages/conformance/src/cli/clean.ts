import { Command } from 'commander';
import { apiOption } from './arguments.ts';
import type { CleanFlags } from './clean-action.ts';
import { withExamples } from './program.ts';
import { withConnectionFlags, withDocumentFlags, withFilterFlags } from './target-flags.ts';

/** `clean`: removes what runs that were cut off left behind. */
export function cleanCommand(): Command {
  const command = new Command('clean')
    .description('Remove what a run that was cut off left on its target')
    .option('--out <dir>', "the run's folder, which holds its journal", 'turnwise-report')
    .addOption(apiOption('only the journals of this API'));
  withFilterFlags(withConnectionFlags(withDocumentFlags(command))).action(async (flags: CleanFlags) => {
    const { cleanAction } = await import('./clean-action.ts');
    await cleanAction(flags);
  });
  return withExamples(command, {
    '--config turnwise.config.yaml': 'Finish the clean-up of a run that was killed',
    '--out reports/nightly --token "$KEY"': 'The same for a run with no config, at the URL that it had',
    '--spec openapi.yaml --header "Authorization: Bearer $KEY"': 'The same for a run of any API',
  });
}
