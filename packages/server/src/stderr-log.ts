import type { Log } from '@turnwise/domain';
import { createLog } from './observability/server-log.ts';

/** Warnings and errors, as JSON lines on standard error. */
export const stderrLog: Log = createLog('warn');
