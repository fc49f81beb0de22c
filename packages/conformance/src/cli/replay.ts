import { Command } from 'commander';
import { withExamples } from './program.ts';
import { type Host, type TargetFlags, withTargetFlags } from './target-flags.ts';

/** `replay`: runs a report's findings again, with fresh ids. */
export function replayCommand(host: Host = {}): Command {
  const command = new Command('replay')
    .description("Run a report's findings again, with fresh ids")
    .argument('<report>', 'a report.json, or its folder')
    .argument('[id]', "a finding's id, or a rule's (default: every finding)");
  withTargetFlags(command).action(async (report: string, id: string | undefined, flags: TargetFlags) => {
    const { replayAction } = await import('./replay-action.ts');
    await replayAction(report, id, flags, host);
  });
  return withExamples(command, {
    'turnwise-report/report.json soat/tags/patch-merges --config turnwise.config.yaml': 'See whether one is fixed',
    'turnwise-report --config turnwise.config.yaml --url http://localhost:3000': 'Try them all on another build',
  });
}
