import { Command } from 'commander';
import { apiNames } from '../config/api-names.ts';
import type { DriftFlags } from './drift-action.ts';

const HELP = `
Example:
  turnwise drift --api soat soat-conversations.yaml soat-chats.yaml

Exit codes: 0 nothing changed on the wire, 1 something did, 2 could not compare.
Changed prose is a warning, and leaves the exit code at 0.`;

/** `turnwise drift`: lists what a vendor's OpenAPI document says differently from the contract. */
export function driftCommand(): Command {
  return new Command('drift')
    .description("List what a vendor's OpenAPI document says differently from the contract")
    .argument('<file...>', "the vendor's documents for this API, as YAML or JSON")
    .requiredOption('--api <name>', `the API: ${apiNames.join(', ')}`)
    .option('--json', 'print the result as JSON')
    .option('--write-prose <file>', "for maintainers: record hashes of the documents' prose in this file")
    .addHelpText('after', HELP)
    .action(async (files: string[], flags: DriftFlags) => {
      const { driftAction } = await import('./drift-action.ts');
      await driftAction(files, flags);
    });
}
