/** What one document may hold. The reader of files adds its own limits of nesting, values and YAML aliases. */
export const limits = {
  /** For all of its files together. */
  bytes: 32 * 2 ** 20,
  files: 5000,
  /** `$ref`s that lead only to another `$ref`. */
  referenceChain: 100,
  redirects: 5,
  fetchMs: 30_000,
};
