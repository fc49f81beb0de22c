import { responseKey } from '../contract/responses.ts';
import { schemaErrors } from '../contract/validate.ts';
import { broken, type Exchange } from './exchange.ts';
import { judgeGeneric } from './judge-generic.ts';
import { type Judging, judgeValue } from './judge-value.ts';
import { wire } from './shared-rules.ts';
import { isGeneric } from './version.ts';
import type { Problem } from './violation.ts';

export function unanswered({ operation, failure }: Exchange): Problem {
  return { message: `The request failed: ${failure?.message}.`, operation: operation.id };
}

/**
 * Holds an answer to its operation's documented responses. Returns false if nothing more can be learnt from it.
 * Parts of the body that have the wrong type are replaced by `broken`.
 */
export function judge(exchange: Exchange, judging: Judging): boolean {
  const { operation, status, call, failure } = exchange;
  const { api, check } = judging;
  const cause = call.about;
  if (!check(wire.answers, !failure, unanswered(exchange))) return false;
  if (isGeneric(api, exchange.operation)) return judgeGeneric(exchange, judging);

  const crashed = status >= 500 && !(status in operation.responses);
  const message =
    status === 501
      ? `${operation.id} is not implemented yet: it answered 501.`
      : `${operation.id} failed with ${status}.`;
  const crash = { message, cause, mustRepeat: api.transientErrors };
  if (!check(wire.noServerError, !crashed, crash)) return false;

  const key = responseKey(operation, status, exchange.ok);
  const excused = api.proseStatuses?.includes(status) || (call.anyRefusal && status >= 400);
  const documented = check(wire.status, (key !== undefined && (status < 300 || status >= 400)) || excused === true, {
    message: `${operation.id} does not document the status ${status}.`,
    expected: Object.keys(operation.responses).join(', '),
    received: status,
    cause: String(status),
  });
  // A success under the wrong number has still taken effect, and its body can be judged as the right one's.
  const fallback = exchange.ok ? Object.keys(operation.responses).find((name) => name.startsWith('2')) : undefined;
  const response = operation.responses[key ?? fallback ?? ''];
  if (!documented && !(exchange.ok && exchange.text !== '') && response?.content) return false;
  if (!documented && !exchange.ok) return false;
  if (!response || (call.invalid && exchange.ok) || exchange.interference === 'error-page') return true;

  for (const [name, { schema, required }] of Object.entries(response.headers ?? {})) {
    const text = exchange.headers[name.toLowerCase()];
    if (text === undefined && exchange.unrecorded?.headers) continue;
    const value = text?.trim() && schema?.type !== 'string' && !Number.isNaN(Number(text)) ? Number(text) : text;
    const [error] = text === undefined && !required ? [] : schemaErrors(schema ?? {}, value);
    check(wire.schema, !error, { message: `The ${name} header ${error?.message}.`, received: text, cause: name });
  }
  if (!response.content || exchange.unrecorded?.body || operation.method === 'HEAD') return true;

  const types = Object.keys(response.content);
  const schema = (response.content[exchange.mediaType] ?? response.content['application/json'])?.schema;
  const expectsJson = !exchange.events && types.includes('application/json');
  const unreadable = expectsJson && exchange.body === undefined;
  const labelled = types.includes(exchange.mediaType);
  check(wire.mediaType, labelled && !unreadable, {
    message: labelled ? `The ${status} body is not JSON.` : `The ${status} answer has another media type.`,
    expected: types.join(' or '),
    received: labelled ? exchange.text : exchange.mediaType || 'none',
    cause: exchange.ok ? undefined : 'errors',
  });
  if (unreadable || (exchange.events && !labelled)) return !exchange.ok;

  if (exchange.events) {
    check(wire.mediaType, exchange.joinedEvents === undefined, {
      message: 'Two events have no blank line between them, so a standard parser reads them as one.',
      received: exchange.joinedEvents,
      cause: 'joined-events',
    });
  }
  if (schema && expectsJson) exchange.body = judgeValue(schema, exchange.body, 'body', exchange, judging);
  if (schema && schema.type !== 'string') {
    for (const event of exchange.events ?? []) {
      event.json = judgeValue(schema, event.json ?? event.data, 'event', exchange, judging);
    }
  }
  return !exchange.ok || exchange.body !== broken;
}
