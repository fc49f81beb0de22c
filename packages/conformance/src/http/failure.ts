import { UndecodableError } from './content-encoding.ts';

/** Why an answer did not come, or did not come whole. */
export interface Failure {
  kind: 'timeout' | 'endless' | 'connection';
  message: string;
  /** The request certainly never left, so it cannot have had an effect. */
  unsent?: true;
  /** The answer came, in a content encoding that could not be undone. Asking again is unlikely to help. */
  undecodable?: true;
}

/** A request failed on its way through a proxy. The message names the setting that chose the proxy. */
export class ProxyError extends Error {}

/** The codes of errors that arise only while a connection or a tunnel is set up, or a certificate is checked. */
const SET_UP_CODES = [
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ERR_INVALID_URL)$/,
  /^UND_ERR_(CONNECT_TIMEOUT|PRX_\w+|INVALID_ARG)$/,
  /CERT|^UNABLE_TO_VERIFY|^INVALID_(CA|PURPOSE)$/,
  /^ERR_SSL_.*(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|HANDSHAKE|PROTOCOL|UNRECOGNIZED_NAME)/,
];
/** Those that have no code of their own. */
const SET_UP_MESSAGES = /before secure TLS connection was established|when HTTP Tunneling/;

/** Words what a transport threw. `answered` is whether the answer had begun. */
export function failureOf(error: unknown, answered: boolean): Failure {
  if (error instanceof UndecodableError) return { kind: 'connection', message: error.message, undecodable: true };
  const root = rootCause(error);
  const { code: given, syscall, message = String(root) } = (root instanceof Error ? root : {}) as NodeJS.ErrnoException;
  const code = typeof given === 'string' ? given : '';
  const inSetUp =
    syscall === 'connect' ||
    syscall === 'getaddrinfo' ||
    SET_UP_CODES.some((pattern) => pattern.test(code)) ||
    SET_UP_MESSAGES.test(message);
  const described = message.includes(code) ? message : `${message} (${code})`;
  return {
    kind: 'connection',
    message: error instanceof ProxyError ? `${described}, ${error.message}` : described,
    ...(inSetUp && !answered && { unsent: true }),
  };
}

function rootCause(error: unknown): unknown {
  if (error instanceof AggregateError && error.errors.length > 0) return rootCause(error.errors[0]);
  return error instanceof Error && error.cause instanceof Error ? rootCause(error.cause) : error;
}
