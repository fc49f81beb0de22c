import type { Writable } from 'node:stream';
import type { Log } from '@turnwise/domain';
import { pino } from 'pino';
import { hideCredentials } from './hide-credentials.ts';
import type { LogLevel } from './log-levels.ts';
import { createLogSink } from './log-sink.ts';

/** Where the server reports. With `info`, it also gets one entry for each request. A pino logger fits. */
export interface ServerLog extends Log {
  info?(fields: Record<string, unknown>, message: string): void;
}

/** One JSON object for each line. Warnings and errors are written at once. */
export function createLog(level: LogLevel, output: Writable = process.stderr): ServerLog {
  const sink = createLogSink(output, hideCredentials);
  const logger = pino(
    {
      level,
      base: null,
      timestamp: timeField(),
      formatters: { level: (label) => ({ level: label }) },
      // An error's other properties can hold the request that it came from, with its keys.
      serializers: { err: (error: unknown) => (error instanceof Error ? error.stack : typeof error) },
      redact: { paths: ['authorization', 'token', 'apiKey', 'password', 'headers', 'body'], censor: '[redacted]' },
    },
    sink,
  );
  const urgent = (name: 'warn' | 'error') => (fields: Record<string, unknown>, message: string) => {
    logger[name](fields, message);
    sink.flush();
  };
  const log = { warn: urgent('warn'), error: urgent('error') };
  return level === 'info' ? { ...log, info: (fields, message) => logger.info(fields, message) } : log;
}

/** A log whose entries name a request. */
export const withRequestId = (log: Log, requestId: string | undefined): Log => ({
  warn: (fields, message) => log.warn({ requestId, ...fields }, message),
  error: (fields, message) => log.error({ requestId, ...fields }, message),
});

/** Formatting a date costs as much as the rest of a line, so each second is formatted once. */
function timeField(): () => string {
  let second = 0;
  let start = '';
  return () => {
    const now = Date.now();
    const ms = now % 1000;
    if (now - ms !== second) [second, start] = [now - ms, new Date(now).toISOString().slice(0, 20)];
    return `,"time":"${start}${String(ms).padStart(3, '0')}Z"`;
  };
}
