/** The part of an operation that is checked. */
export type Part = 'params' | 'result' | 'event';

/** An API's contract, in the form that the `validator` option takes. */
export interface Validator {
  readonly api: string;
  /** Throws `ContractError` if the value breaks the contract. The error does not show the token. */
  check(operation: string, part: Part, value: unknown, token: string): void;
}
