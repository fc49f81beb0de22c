import { Command } from 'commander';
import type { GenerateFlags } from './run-command.ts';

/** `turnwise generate`. It loads the generator, and the compiler under that, only when it runs. */
export function generateCommand(): Command {
  return new Command('generate')
    .description('Write a typed client and Express stubs from any OpenAPI document')
    .requiredOption('--spec <file...>', 'OpenAPI 3 or Swagger 2 documents of one API, as files or URLs')
    .requiredOption('--out <dir>', 'the folder for client.ts, server.ts, validator.ts and types.ts')
    .option('--name <name>', "what errors and logs call the API (default: from the document's title)")
    .option('--header <header...>', "'Name: value' to send when a document is fetched")
    .option('--check', 'write nothing, and exit with 1 if the files in the folder are out of date')
    .action(async (flags: GenerateFlags) => {
      const { runCommand } = await import('./run-command.ts');
      process.exitCode = await runCommand(flags);
    });
}
