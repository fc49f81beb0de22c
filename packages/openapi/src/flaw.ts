/** A mistake in a part of a document. It costs the operations that use that part, and no others. */
export class Flaw extends Error {}

/** What `read` gives, or the flaw that it met. */
export function attempt<Result>(read: () => Result): Result | Flaw {
  try {
    return read();
  } catch (error) {
    if (error instanceof Flaw) return error;
    throw error;
  }
}
