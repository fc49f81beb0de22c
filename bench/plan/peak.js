// Loaded into the measured process, which tells its peak memory in megabytes on descriptor 3 as it ends.
import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) process.on('exit', () => writeSync(3, String((process.resourceUsage().maxRSS * 1024) / 1e6)));
