import type { Log } from '@turnwise/domain';

// An error's other properties can hold the request that it came from, with its keys.
const onlyStacks = (_key: string, value: unknown): unknown => (value instanceof Error ? value.stack : value);

const writer = (level: string) => (fields: Record<string, unknown>, msg: string) =>
  void process.stderr.write(
    `${JSON.stringify({ time: new Date().toISOString(), level, msg, ...fields }, onlyStacks)}\n`,
  );

/** One JSON object for each line. */
export const stderrLog: Log = { warn: writer('warn'), error: writer('error') };
