import { type ErrorDetails, TurnwiseError } from './turnwise-error.ts';

/** A stream began but did not finish: the server reported an error in it, or it was cut short. */
export class StreamError extends TurnwiseError {
  override name = 'StreamError';
  /** The part of the reply that had arrived. */
  declare readonly text: string;

  constructor(message: string, details: ErrorDetails & { text: string }) {
    super(message, details);
    this.text = details.text;
  }
}
