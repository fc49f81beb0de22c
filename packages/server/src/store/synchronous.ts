export const SYNCHRONOUS_MODES = ['full', 'normal'] as const;

/** `full` waits for the disk before a write is acknowledged. With `normal`, a power cut can lose the last writes. */
export type Synchronous = (typeof SYNCHRONOUS_MODES)[number];
