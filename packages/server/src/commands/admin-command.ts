import { Command, Option } from 'commander';
import type { FieldFlag } from './admin-fields.ts';
import { nouns, type Verb } from './admin-nouns.ts';
import { DEFAULT_DB, keysFileSetting, setting } from './setting.ts';

const examples = (lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  turnwise admin ${line}`).join('\n')}`;

/** `turnwise admin`. The database's driver and the APIs load only when a command runs. */
export function adminCommand(): Command {
  const admin = new Command('admin')
    .description("Manage tenants, keys, agents and more, in a server's database")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText('after', '\nThe server may be running: it sees each change from its next request on.')
    .addHelpText('after', examples(['tenants list', 'keys create --api soat --tenant "Harbour Books"', 'keys --help']));
  // Options of this command may stand anywhere on the line.
  admin
    .addOption(setting('--db <store>', "the server's SQLite file or postgres:// URL").default(DEFAULT_DB))
    .addOption(keysFileSetting())
    .option('--api <name>', 'the API, where more than one could be meant')
    .option('--json', 'print JSON');

  for (const [noun, { help, verbs }] of Object.entries(nouns)) {
    const group = admin.command(noun).description(help);
    const lines = Object.entries(verbs).map(([usage, verb]) => {
      const command = addVerb(group, usage, verb);
      const line = `${noun} ${command.name()} ${verb.example}`;
      command.addHelpText('after', examples([line]));
      return line;
    });
    group.addHelpText('after', examples(lines));
  }
  return admin;
}

function addVerb(group: Command, usage: string, { help, flags = [], tenant, file }: Verb): Command {
  const command = group.command(usage).description(help);
  if (tenant === 'required') command.requiredOption('--tenant <tenant>', "the tenant's id or name");
  if (tenant === 'filter') command.option('--tenant <tenant>', "only this tenant's, by its id or name");
  const options = flags.map((flag) => ({ ...flag, option: optionOf(flag) }));
  for (const { option } of options) command.addOption(option);
  if (file) command.option('--file <file>', 'its settings, as they would stand in a world file');

  return command.action(async () => {
    const values = command.optsWithGlobals<{ db: string } & Record<string, unknown>>();
    const given = options.flatMap(({ option, field = option.attributeName(), from }) => {
      const value = values[option.attributeName()];
      return value === undefined ? [] : [{ flag: `--${option.name()}`, field, value, from }];
    });
    const { runAdmin } = await import('../admin/run-admin.ts');
    await runAdmin({ ...values, noun: group.name(), verb: command.name(), args: command.args, given });
  });
}

function optionOf({ flags, help, parse, required = false }: FieldFlag): Option {
  const option = new Option(flags, help).makeOptionMandatory(required);
  return parse ? option.argParser<unknown>((text, earlier) => parse(text, earlier as string[] | undefined)) : option;
}
