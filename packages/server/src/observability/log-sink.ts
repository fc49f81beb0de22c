import type { Writable } from 'node:stream';

const BATCH_MS = 100;
const MAX_BACKLOG = 8 * 1024 * 1024;

export interface LogSink {
  write(line: string): void;
  flush(): void;
}

/**
 * Writes lines in batches, since a system call for each would slow every request.
 * A reader that has stalled loses lines, and costs the server neither time nor memory.
 */
export function createLogSink(output: Writable, prepare: (lines: string) => string): LogSink {
  let batch = '';
  let timer: NodeJS.Timeout | undefined;
  function flush(): void {
    clearTimeout(timer);
    if (batch !== '' && output.writableLength < MAX_BACKLOG) output.write(prepare(batch));
    batch = '';
    timer = undefined;
  }
  return {
    flush,
    write(line) {
      batch += line;
      timer ??= setTimeout(flush, BATCH_MS);
    },
  };
}
