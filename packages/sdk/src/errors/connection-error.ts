import { TurnwiseError } from './turnwise-error.ts';

/** No whole answer came, because the server could not be reached or the connection broke. It may still have acted. */
export class ConnectionError extends TurnwiseError {
  override name = 'ConnectionError';
}
