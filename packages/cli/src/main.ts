import manifest from '../package.json' with { type: 'json' };

// The version is asked for by scripts, so it is answered before anything else loads.
if (process.argv[2] === '--version') console.log(manifest.version);
else {
  const { run } = await import('./program.ts');
  await run(manifest.version, process.argv.slice(2));
}
