import type * as Types from '../../generated/soat/public-types.ts';

/** Widens `error` here and not in the spec, which also says what our own server may send. */
type WithReason<Body> = Omit<Body, 'error'> & {
  /**
   * The reason. SOAT documents a string, but real deployments at times send an object, whose fields are inferred.
   * The `message` of the `ApiError` has the words of either.
   */
  error: string | { code?: string; message?: string; [field: string]: unknown };
};

/** Why a conversation operation failed. */
export type ErrorResponse = WithReason<Types.ErrorResponse>;

/** Why a chat operation failed. */
export type ChatErrorResponse = WithReason<Types.ChatErrorResponse>;

export type WithReasons<Bodies> = {
  [Id in keyof Bodies]: { [Status in keyof Bodies[Id]]: WithReason<Bodies[Id][Status]> };
};
