/** What a data file may hold. Anything larger is refused before it costs much time or memory. */
export const limits = {
  bytes: 4 * 1024 * 1024,
  depth: 100,
  aliases: 1000,
  /** Counted with every alias written out. */
  values: 5_000_000,
};

export const tooDeep = `Values are nested more than ${limits.depth} levels deep. Flatten them.`;
