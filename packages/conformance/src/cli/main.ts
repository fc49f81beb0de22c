import manifest from '../../package.json' with { type: 'json' };

const { version } = manifest;

// The version is asked for by scripts, so it is answered before anything else loads.
if (process.argv[2] === '--version') console.log(version);
else {
  const { conformanceCommands, runProgram } = await import('./index.ts');
  await runProgram({
    name: 'turnwise-conformance',
    version,
    description: 'Checks a deployment of the Elva, SOAT, Velents or Domus API against its contract.',
    examples: {
      'check --api soat --url https://soat.example.com --token "$KEY"': 'Check a deployment with one key',
      'init --api soat': 'Write a config, which turns on more rules',
    },
    commands: conformanceCommands(),
  });
}
