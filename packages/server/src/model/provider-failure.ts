import { ModelError, redact } from '@turnwise/domain';
import { hideCredentials } from '../observability/hide-credentials.ts';

/** As much of a provider's error as is read. */
export const MAX_ERROR_CHARACTERS = 4000;
const LOGGED_CHARACTERS = 2000;
// Providers quote a part of a key too, such as its start and its end.
const KEY_PART = 8;
const MASKED_KEY = /[\w-]*\*{3,}[\w-]*/g;

/** A failure in the provider's own words, which may quote the key, the prompt or the provider's address. */
export class ProviderFailure extends Error {
  readonly said: string;
  readonly status: number | undefined;

  /** `message` is in our words. */
  constructor(message: string, said: string, status?: number) {
    super(message);
    this.said = said.slice(0, MAX_ERROR_CHARACTERS);
    this.status = status;
  }
}

/** The first that fits is told to the caller. Words come before statuses, since 400 and 429 each have several causes. */
const CAUSES: [words: RegExp, statuses: number[], advice: string][] = [
  [
    /context[ _](length|window|size)|too many tokens|(prompt|input) is too long|input token count/i,
    [413],
    "The prompt is longer than the model's context window. Send less, or start a new conversation.",
  ],
  [
    /insufficient[ _](quota|balance|credits)|credit balance|arrearage/i,
    [402],
    "The provider's account is out of credit or quota. The server's operator has to top it up.",
  ],
  [/rate[ _]limit|too many requests/i, [429], "The provider's rate limit was reached. Try again shortly."],
  [
    /(invalid|incorrect)[ _-]api[ _-]key|api[ _]key (is )?(not valid|invalid|expired)/i,
    [401],
    "The provider refused the server's API key. The server's operator has to replace it.",
  ],
  [
    /content[ _](filter|policy|management)|data_?inspection|moderation/i,
    [],
    "The provider's content filter refused the prompt.",
  ],
  [
    /model[ _]not[ _](found|exist)|unknown model|model\b.{0,100}(does not exist|not found)/i,
    [404],
    "The provider does not know this model. Check the model's name and the provider's base URL.",
  ],
  [/does not support tools/i, [], 'This model cannot call tools. Choose another model.'],
  [/permission[ _]denied/i, [403], "The server's API key may not use this model."],
  [/overloaded/i, [500, 502, 503, 504, 529], 'The provider is down or overloaded. Try again later.'],
];

/** The caller gets the cause in our words. The provider's own go only to the log, with `secrets` blanked. */
export function toModelError({ message, said, status }: ProviderFailure, secrets: string[]): ModelError {
  const cause =
    CAUSES.find(([words]) => words.test(said)) ?? CAUSES.find(([, statuses]) => statuses.includes(status ?? 0));
  const advice = cause?.[2] ?? "The server's log has the details.";
  const blanked = redact(said, [...secrets, ...secrets.flatMap(partsOf)]).replace(MASKED_KEY, '[redacted]');
  return new ModelError(`${message} ${advice}`, { detail: hideCredentials(blanked).slice(0, LOGGED_CHARACTERS) });
}

const partsOf = (secret: string): string[] =>
  Array.from({ length: secret.length - KEY_PART + 1 }, (_, at) => secret.slice(at, at + KEY_PART));
