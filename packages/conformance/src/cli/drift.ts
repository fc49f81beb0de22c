import { Command, Option } from 'commander';
import { apiNames } from '../config/api-names.ts';
import type { DriftFlags } from './drift-action.ts';

const HELP = `
Examples:
  turnwise drift --from old.yaml --to new.yaml
  turnwise drift --from old.yaml --to new.yaml --accept accepted.yaml --fail-on breaking
  turnwise drift --api soat soat-conversations.yaml soat-chats.yaml

Exit codes: 0 nothing changed on the wire, 1 something did, 2 could not compare.
Changed prose is a warning, and leaves the exit code at 0.`;

/** `turnwise drift`: lists what an OpenAPI document says differently from an older one, or from a contract. */
export function driftCommand(): Command {
  const failOn = new Option('--fail-on <kind>', 'the differences that give exit code 1');
  return new Command('drift')
    .description('Compare two versions of an OpenAPI document, and say what breaks a client')
    .argument('[file...]', "with --api: the vendor's documents for that API, as YAML or JSON")
    .addOption(new Option('--from <file...>', 'the older documents, as files or URLs').conflicts(['api', 'writeProse']))
    .option('--to <file...>', 'the newer documents, as files or URLs')
    .option('--api <name>', `compare with the contract of a built-in API: ${apiNames.join(', ')}`)
    .option('--accept <file>', 'leave out the known differences that this file lists')
    .option('--write-accept <file>', 'accept every difference that is found, and list them in this file')
    .addOption(failOn.choices(['any', 'breaking']).default('any'))
    .option('--json', 'print the result as JSON')
    .option('--write-prose <file>', "for maintainers: record hashes of the documents' prose in this file")
    .addHelpText('after', HELP)
    .action(async (files: string[], flags: DriftFlags) => {
      const { driftAction } = await import('./drift-action.ts');
      await driftAction(files, flags);
    });
}
