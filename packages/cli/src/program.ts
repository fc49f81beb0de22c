import { conformanceCommands, runProgram } from '@turnwise/conformance/cli';
import { serveCommand } from '@turnwise/server/cli';

export function run(version: string): Promise<void> {
  return runProgram({
    name: 'turnwise',
    version,
    description: 'Checks and serves the Elva, SOAT, Velents and Domus conversation APIs.',
    examples: {
      check: 'See a whole run, against the reference server',
      'check --api soat --url https://soat.example.com --token "$KEY"': 'Check a deployment with one key',
      'serve --db memory': 'Run all four APIs on this machine',
    },
    commands: [...conformanceCommands({ startReference }), serveCommand()],
  });
}

async function startReference(apis?: string[]) {
  const { startServer } = await import('@turnwise/server');
  return startServer({ apis, db: 'memory', timeScale: 60, listeners: true, log: false });
}
