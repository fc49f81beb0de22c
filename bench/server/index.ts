// The built server against bare Express and silenced Prism, on loopback. Arguments name the parts to run.
import { batch } from './batch.ts';
import { fairness } from './fairness.ts';
import { growth } from './growth.ts';
import { largest } from './largest.ts';
import { start } from './start.ts';
import { streams } from './streams.ts';
import { append, read } from './throughput.ts';

const parts = new Map(Object.entries({ read, append, growth, fairness, largest, batch, streams, start }));
const named = process.argv.slice(2).flatMap((name) => (name === 'throughput' ? ['read', 'append'] : [name]));
const asked = named.length > 0 ? named : [...parts.keys()];

const unknown = asked.find((name) => !parts.has(name));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". Name any of: ${[...parts.keys()].join(', ')}.`);
  process.exit(2);
}
for (const name of asked) await parts.get(name)?.();
