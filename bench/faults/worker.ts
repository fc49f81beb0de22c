// Runs one job at a time for index.ts. A process of its own keeps one run's load out of another's timers.
import { type Job, runCase } from './run-case.ts';

process.on('message', async (job: Job) => process.send?.(await runCase(job)));
