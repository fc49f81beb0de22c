import { conformanceCommands, runProgram, withExamples } from '@turnwise/conformance/cli';
import { generateCommand } from '@turnwise/generator/cli';
import { adminCommand, serveCommand } from '@turnwise/server/cli';

export function run(version: string, args: string[]): Promise<void> {
  const serve = withExamples(serveCommand(), {
    '--write-config turnwise.config.json': 'Serve all four APIs, and write down their credentials',
    '--api soat --db memory --port 0': 'Serve one at the root, on a free port, keeping nothing',
    '--db "$DATABASE_URL" --host 0.0.0.0 --world world.yaml': 'Run a shared backend on PostgreSQL',
  });
  const generate = withExamples(generateCommand(), {
    '--spec openapi.yaml --out src/api': 'Write a client and stubs from one document',
    '--spec openapi.yaml --out src/api --check': 'In CI, fail if they are out of date',
  });
  return runProgram(
    {
      name: 'turnwise',
      version,
      description: 'Checks and serves the Elva, SOAT, Velents and Domus conversation APIs.',
      examples: {
        check: 'See a whole run, against the reference server',
        'check --api soat --url https://soat.example.com --token "$KEY"': 'Check a deployment with one key',
        'serve --db memory': 'Run all four APIs on this machine',
      },
      commands: [...conformanceCommands({ startReference }), generate, serve, adminCommand()],
    },
    args,
  );
}

async function startReference(apis?: string[]) {
  const { startServer } = await import('@turnwise/server');
  return startServer({ apis, db: 'memory', timeScale: 60, listeners: true, log: false });
}
