import { Command } from 'commander';
import { apiOption, collect, collectList, positiveNumber, wholeNumber } from './arguments.ts';
import type { CheckFlags } from './check-action.ts';
import { withExamples } from './program.ts';
import { type Host, withTargetFlags } from './target-flags.ts';

/** `check`: judges a deployment, prints the findings and writes the reports. */
export function checkCommand(host: Host = {}): Command {
  const command = new Command('check')
    .description(
      `Check a deployment against the contract${host.startReference ? ', or else the reference server' : ''}`,
    )
    .optionsGroup('Target:')
    .addOption(apiOption('an API to check'));
  withTargetFlags(command)
    .option('--har <file>', 'judge this recording of traffic, and send nothing')
    .optionsGroup('Run:')
    .option('--seed <n>', 'repeat the run that printed this seed', wholeNumber(0))
    .option('--runs <n>', 'random sequences for each state model', wholeNumber(0))
    .option('--rule <prefix>', 'only the rules whose id starts with this; repeatable', collect)
    .option('--operation <name>', 'only the operation with this id, such as createChat; repeatable', collectList)
    .optionsGroup('Limits, for each API:')
    .option('--read-only', 'send only requests that change nothing')
    .option('--max-requests <n>', 'requests, clean-up included', wholeNumber(1))
    .option('--max-seconds <n>', 'seconds, before clean-up', positiveNumber)
    .option('--max-turns <n>', 'model turns', wholeNumber(0))
    .option('--rate <n>', 'requests a second', positiveNumber)
    .option('--concurrency <n>', 'scenarios at once', wholeNumber(1))
    .option('--timeout-ms <n>', 'how long one answer may take', wholeNumber(1))
    .optionsGroup('Results:')
    .option('--out <dir>', 'the folder for report.html, report.md, report.json and junit.xml', 'turnwise-report')
    .option('--no-out', 'write no report files')
    .option('--strict', 'let warnings fail the run')
    .option('--baseline <file>', 'accept the findings that this file lists')
    .option('--write-baseline [file]', "write this run's errors to the baseline, keeping its reasons and comments")
    .action(async (flags: CheckFlags) => {
      // Loaded on use, so that the help and the other commands start quickly.
      const { checkAction } = await import('./check-action.ts');
      await checkAction(flags, host, command.parent?.name() ?? 'turnwise');
    });
  return withExamples(command, {
    ...(host.startReference && { '': 'See a whole run, against the reference server' }),
    '--api soat --url https://soat.example.com --token "$KEY"': 'Check a deployment with one key',
    '--spec openapi.yaml --url http://localhost:3000 --write --header "Authorization: Bearer $KEY"':
      'Check any API by its document',
    '--config turnwise.config.yaml --rate 5 --rule soat/tags': 'Check some rules, gently',
    '--config turnwise.config.yaml --seed 1 --baseline known.json': 'In CI, fail only on what has changed',
  });
}
