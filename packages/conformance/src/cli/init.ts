import { existsSync } from 'node:fs';
import { UserError, writeFileAtomic } from '@turnwise/files';
import { Command } from 'commander';
import { type ApiName, toApiName } from '../config/api-names.ts';
import { quote } from '../report/shell.ts';
import { apiOption } from './arguments.ts';
import { withExamples } from './program.ts';
import { DEFAULT_CONFIG } from './target-flags.ts';

interface InitFlags {
  api: ApiName[];
  url?: string;
  config: string;
}

/** `init`: writes a commented config, with secrets left to the environment. */
export function initCommand(): Command {
  const command = new Command('init')
    .description('Write a commented config for checking a deployment')
    .addOption(apiOption('an API to include', toApiName).makeOptionMandatory())
    .option('--url <url>', "the API's URL")
    .option('--config <file>', 'the YAML file to write', DEFAULT_CONFIG)
    .action((flags: InitFlags) => init(flags, command.parent?.name() ?? 'turnwise'));
  return withExamples(command, {
    '--api soat --url https://soat.example.com': `Write ${DEFAULT_CONFIG}`,
    '--api elva --api domus --config staging.yaml': 'Put two APIs in one file',
  });
}

async function init({ api, url, config: file }: InitFlags, program: string): Promise<void> {
  if (url !== undefined && api.length > 1)
    throw new UserError('--url stands for one API. Give one --api, or no --url.');
  if (/\.json$/i.test(file)) throw new UserError('The config has comments, so it is YAML. End its name with .yaml.');
  if (existsSync(file)) throw new UserError(`${file} exists, and was left as it is. Name another with --config FILE.`);
  const { configTemplate } = await import('../config/template.ts');
  const text = configTemplate(api, url);
  await writeFileAtomic(file, text);
  const exports = [...text.matchAll(/^[^#\n]*\$\{(\w+)\}/gm)].map(([, name]) => `  export ${name}=…\n`);
  process.stdout.write(`Wrote ${file}. Next:\n\n${exports.join('')}  ${program} check --config ${quote(file)}\n`);
}
