// The speed benchmarks, each in a process of its own. `npm run bench -- sdk` runs one, and passes it what follows.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const topics = ['sdk', 'mock', 'server', 'suite', 'plan', 'command', 'first-run'];
const [asked, ...args] = process.argv.slice(2);

if (asked !== undefined && !topics.includes(asked)) {
  console.error(`There is no benchmark "${asked}". Name one of: ${topics.join(', ')}.`);
  process.exit(2);
}
for (const topic of asked ? [asked] : topics) {
  console.log(`\n${topic}`);
  const script = fileURLToPath(new URL(`${topic}/index.ts`, import.meta.url));
  const { status } = spawnSync(process.execPath, ['--import=tsx', script, ...args], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
