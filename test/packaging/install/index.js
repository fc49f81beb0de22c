// Installs the committed state in each way that the manual names, outside the checkout. Arguments pick trials by name.
import { rmSync } from 'node:fs';
import { flags, words } from './flags.js';
import { scratch } from './project.js';
import { slowTrials, trials } from './trials.js';

const queue = Object.entries({ ...trials, ...(!flags.quick && slowTrials) }).filter(
  ([name]) => words.length === 0 || words.some((word) => name.includes(word)),
);
const shown = new Set();
const count = { passed: 0, failed: 0 };

async function work() {
  while (queue.length > 0) {
    const [name, trial] = queue.shift();
    const start = Date.now();
    const error = await trial().then(
      () => undefined,
      (failure) => failure,
    );
    count[error ? 'failed' : 'passed']++;
    console.log(`${error ? '✗' : '✓'} ${name} (${Math.round((Date.now() - start) / 1000)} s)`);
    // Trials share the clone, and so its failure.
    if (error) console.log(shown.has(error) ? '    As above.' : error.message.replace(/^/gm, '    '));
    shown.add(error);
  }
}

if (flags.node.length > 0) console.log(`Programs and commands also run on Node ${flags.node.join(' and ')}.`);
await Promise.all([work(), work()]);
if (count.failed === 0) rmSync(scratch, { recursive: true });
else console.log(`The projects are kept in ${scratch}`);
console.log(`${count.passed} passed, ${count.failed} failed`);
process.exitCode = count.failed === 0 && count.passed > 0 ? 0 : 1;
