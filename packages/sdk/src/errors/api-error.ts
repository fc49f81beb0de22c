import { type RateLimit, readRateLimit } from '../core/rate-limit.ts';
import { type ErrorDetails, type FieldErrors, TurnwiseError } from './turnwise-error.ts';

/** The server answered, and the answer is a refusal or a failure. */
export class ApiError<Body = unknown> extends TurnwiseError {
  override name = 'ApiError';
  declare readonly operation: string;
  /** The API that was called, such as `elva`. */
  declare readonly api: string;
  /** The HTTP status. Domus can report a failure under 200. */
  declare readonly status: number;
  /** The parsed body, or its text if it is not JSON. */
  declare readonly body: Body;
  declare readonly headers: Headers;
  /** Domus' error code. */
  declare readonly code: number | undefined;
  /** What Elva or Velents found wrong, by field. Messages about the whole request are under `''`. */
  declare readonly fieldErrors: FieldErrors;
  declare readonly rateLimit: RateLimit;

  constructor(
    message: string,
    details: ErrorDetails & {
      api: string;
      operation: string;
      status: number;
      body: Body;
      headers: Headers;
      code?: number;
      fieldErrors?: FieldErrors;
    },
  ) {
    super(message, details);
    this.api = details.api;
    this.status = details.status;
    this.body = details.body;
    this.headers = details.headers;
    this.code = details.code;
    this.fieldErrors = details.fieldErrors ?? {};
    this.rateLimit = readRateLimit(details.headers);
  }
}
