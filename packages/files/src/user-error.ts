const CODE = 'TURNWISE_USER_ERROR';

/** A mistake that the user can put right. The command prints its message with no stack, and exits 2. */
export class UserError extends Error {
  override readonly name = 'UserError';
  readonly code = CODE;
}

/** Use this in place of `instanceof`: each published package holds its own copy of the class. */
export function isUserError(error: unknown): error is UserError {
  return error instanceof Error && 'code' in error && error.code === CODE;
}
