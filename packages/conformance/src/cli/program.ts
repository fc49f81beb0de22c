import { isUserError } from '@turnwise/files';
import { Command, type CommanderError } from 'commander';
import { styleOf } from '../report/terminal/style.ts';

export interface Program {
  name: string;
  version: string;
  description: string;
  /** Arguments to show in the help, each with what it does. */
  examples: Examples;
  commands: Command[];
}

export type Examples = Record<string, string>;

const EXIT_CODES = 'Exit codes: 0 all is well, 1 findings or drift, 2 could not tell.';

/** Runs the command that `argv` names, and sets the exit code. A user's mistake is printed with no stack. */
export async function runProgram(program: Program, argv = process.argv.slice(2)): Promise<void> {
  const root = new Command(program.name).description(program.description).version(program.version, '-v, --version');
  for (const command of program.commands) root.addCommand(command);
  withExamples(root, program.examples).addHelpText('after', `\n${EXIT_CODES}`);
  adopt(root, program.name);
  // A reader that leaves early, such as `head`, must not cut the clean-up short.
  for (const stream of [process.stdout, process.stderr])
    stream.off('error', ignoreClosedPipe).on('error', ignoreClosedPipe);

  try {
    await root.parseAsync(argv, { from: 'user' });
  } catch (error) {
    process.exitCode = isFromCommander(error) && error.exitCode === 0 ? 0 : 2;
    if (!isFromCommander(error)) printError(error, program.name);
  }
}

/** Adds examples to a command's help. Each key holds the arguments that follow the command's name. */
export function withExamples(command: Command, examples: Examples): Command {
  return command.addHelpText('after', () => {
    const lines = Object.entries(examples).map(
      ([args, what]) => `  # ${what}\n  ${`${fullName(command)} ${args}`.trim()}`,
    );
    return `\nExamples:\n${lines.join('\n\n')}`;
  });
}

function fullName(command: Command): string {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}

/** Commands that are made elsewhere inherit nothing, and would exit with 1, which means findings. */
function adopt(command: Command, name: string): void {
  command.exitOverride().showHelpAfterError(`See "${name} --help".`);
  // Commander quotes a mistyped option whole, and its value may be a secret.
  command.configureOutput({ outputError: (text, write) => write(text.replace(/(unknown option '[^=']+)=.*'/, "$1'")) });
  for (const child of command.commands) adopt(child, `${name} ${child.name()}`);
}

/** Commander has printed such an error already. Another package's command may come with its own copy of the class. */
function isFromCommander(error: unknown): error is CommanderError {
  return error instanceof Error && 'code' in error && String(error.code).startsWith('commander.');
}

function printError(error: unknown, program: string): void {
  const { red } = styleOf(process.stderr).colors;
  // A remedy has to name the command that this user has.
  const text = isUserError(error)
    ? error.message.replace(/\bturnwise(?= (init|rules|check|clean|drift)\b)/g, program)
    : `Turnwise itself failed. Please report this:\n${error instanceof Error ? error.stack : String(error)}`;
  process.stderr.write(`${red('error:')} ${text}\n`);
}

function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}
