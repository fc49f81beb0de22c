/** Where faults are reported. Fields never hold request bodies, headers or secrets. */
export interface Log {
  warn(fields: Record<string, unknown>, message: string): void;
  error(fields: Record<string, unknown>, message: string): void;
}

export const silentLog: Log = { warn() {}, error() {} };
