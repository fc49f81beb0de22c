/** The base of every error that the SDK throws. It is thrown as itself for a mistake in the options or arguments. */
export class TurnwiseError extends Error {
  override name = 'TurnwiseError';
  /** The id of the operation that failed, if the error belongs to a call. */
  readonly operation: string | undefined;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.operation = details.operation;
  }
}

export interface ErrorDetails {
  operation?: string;
  cause?: unknown;
}

/** Messages by the dotted path of their field. Those about the whole value are under `''`. */
export type FieldErrors = Record<string, string[]>;
