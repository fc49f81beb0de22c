import { ContractError } from '../../../errors/contract-error.ts';
import type { FieldErrors } from '../../../errors/turnwise-error.ts';

/** A request that is not a webhook of yours. It keeps the name `ContractError`, which programs may test for. */
export class WebhookError extends ContractError {
  /** The status to answer with: 401 for the secret, 405 for the method, 413 for the size, and 400 for the body. */
  declare readonly status: 400 | 401 | 405 | 413;

  constructor(
    status: WebhookError['status'],
    message: string,
    details?: { fieldErrors?: FieldErrors; body?: unknown },
  ) {
    super(message, details);
    this.status = status;
  }
}
