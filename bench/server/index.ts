// The built server against bare Express and silenced Prism, on loopback. Arguments name the parts to run.
import { batch } from './batch.ts';
import { growth } from './growth.ts';
import { start } from './start.ts';
import { streams } from './streams.ts';
import { throughput } from './throughput.ts';

const parts = new Map(Object.entries({ throughput, growth, batch, streams, start }));
const asked = process.argv.length > 2 ? process.argv.slice(2) : [...parts.keys()];

const unknown = asked.find((name) => !parts.has(name));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". Name any of: ${[...parts.keys()].join(', ')}.`);
  process.exit(2);
}
for (const name of asked) await parts.get(name)?.();
