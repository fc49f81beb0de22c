/** The base of every error that the SDK throws. It is thrown as itself for a mistake in the options or arguments. */
export class TurnwiseError extends Error {
  override name = 'TurnwiseError';
  /** The id of the operation that failed, if the error belongs to a call. */
  declare readonly operation: string | undefined;
  /** The id that the server gave the request, if it answered with one. Quote it to the vendor's support. */
  declare readonly requestId: string | undefined;
  /**
   * The call was repeated after an attempt that may have taken effect. A DELETE whose first answer was lost, for
   * one, ends in a 404 though it did its work.
   */
  declare readonly earlierAttemptMayHaveWorked: boolean;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.operation = details.operation;
    this.requestId = details.requestId;
    this.earlierAttemptMayHaveWorked = details.earlierAttemptMayHaveWorked ?? false;
  }
}

export interface ErrorDetails {
  operation?: string;
  requestId?: string | undefined;
  earlierAttemptMayHaveWorked?: boolean;
  cause?: unknown;
}

/** Messages by the dotted path of their field. Those about the whole value are under `''`. */
export type FieldErrors = Record<string, string[]>;
