import { TurnwiseError } from './turnwise-error.ts';

/** The answer took longer than `timeoutMs`, or a stream was silent for longer than `idleTimeoutMs`. */
export class TimeoutError extends TurnwiseError {
  override name = 'TimeoutError';
}
