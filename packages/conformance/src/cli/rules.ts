import { Command } from 'commander';
import { type ApiName, apiNames } from '../config/api-names.ts';
import { formatCatalogue } from '../report/terminal/catalogue.ts';
import { styleOf } from '../report/terminal/style.ts';
import { apiOption } from './arguments.ts';
import { withExamples } from './program.ts';

/** `rules`: prints the catalogue. */
export function rulesCommand(): Command {
  const command = new Command('rules')
    .description('List the rules and state transitions that are checked')
    .addOption(apiOption('an API to list'))
    .option('--json', 'print them as JSON')
    .action(async ({ api, json }: { api?: ApiName[]; json?: boolean }) => {
      const { catalogue } = await import('../run/catalogue.ts');
      const catalogues = (api ?? apiNames).map((name) => [name, catalogue(name)] as const);
      const text = json
        ? JSON.stringify(Object.fromEntries(catalogues), null, 2)
        : catalogues.map(([name, entries]) => formatCatalogue(name, entries, styleOf(process.stdout))).join('\n\n');
      process.stdout.write(`${text}\n`);
    });
  return withExamples(command, {
    '--api soat': "See what SOAT's documents promise",
    '--json': 'List all, for a script',
  });
}
