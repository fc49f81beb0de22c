import { type ErrorDetails, type FieldErrors, TurnwiseError } from './turnwise-error.ts';

/** A request, a response or a webhook is not what the API's contract describes. */
export class ContractError extends TurnwiseError {
  override name = 'ContractError';
  /** What is wrong, by field, in the same shape as on an `ApiError`. */
  declare readonly fieldErrors: FieldErrors;
  /** What was received. It is absent when a request was at fault, which was then not sent. */
  declare readonly body: unknown;

  constructor(message: string, details: ErrorDetails & { fieldErrors?: FieldErrors; body?: unknown } = {}) {
    super(message, details);
    this.fieldErrors = details.fieldErrors ?? {};
    this.body = details.body;
  }
}
