import type { Contract, Operation, Schema } from '../contract/contract.ts';
import { fromPointer, isObject, stringsIn, valueAt, withValue } from '../contract/json.ts';
import { type SchemaError, schemaErrors } from '../contract/validate.ts';
import type { Api } from './api.ts';
import { broken, type Exchange } from './exchange.ts';
import type { Rule } from './rule.ts';
import { wire } from './shared-rules.ts';
import type { Problem } from './violation.ts';

interface Court {
  api: Api;
  contract: Contract;
  /** Whether a valid request of this run made the thing with this id. */
  isOurs(id: string): boolean;
  pass(rule: Rule): void;
  check(rule: Rule, holds: boolean, problem: Problem): boolean;
}

export function unanswered({ operation, failure }: Exchange): Problem {
  return { message: `The request failed: ${failure?.message}.`, operation: operation.id };
}

/** The key of the documented response that an answer falls under. */
export function responseKey(operation: Operation, status: number, ok: boolean): string | undefined {
  const failedWith2xx = !ok && status < 300;
  const keys = failedWith2xx ? ['default', String(status)] : [String(status), 'default'];
  return keys.find((key) => key in operation.responses);
}

/**
 * Holds an answer to its operation's documented responses. Returns false if nothing more can be learnt from it.
 * Parts of the body that have the wrong type are replaced by `broken`.
 */
export function judge(exchange: Exchange, court: Court): boolean {
  const { operation, status, call, failure } = exchange;
  const { api, check } = court;
  const cause = call.about;
  if (!check(wire.answers, !failure, unanswered(exchange))) return false;

  const crashed = status >= 500 && !(status in operation.responses);
  const message =
    status === 501
      ? `${operation.id} is not implemented yet: it answered 501.`
      : `${operation.id} failed with ${status}.`;
  const crash = { message, cause, mustRepeat: api.transientErrors };
  if (!check(wire.noServerError, !crashed, crash)) return false;

  const key = responseKey(operation, status, exchange.ok);
  const excused = api.proseStatuses?.(operation).includes(status) || (call.anyRefusal && status >= 400);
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
    const value = text?.trim() && schema?.type !== 'string' && !Number.isNaN(Number(text)) ? Number(text) : text;
    const [error] = text === undefined && !required ? [] : schemaErrors(schema ?? {}, value);
    check(wire.schema, !error, { message: `The ${name} header ${error?.message}.`, received: text, cause: name });
  }
  if (!response.content) return true;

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
  if (schema && expectsJson) exchange.body = judgeValue(schema, exchange.body, 'body', exchange, court);
  if (schema && schema.type !== 'string') {
    for (const event of exchange.events ?? []) {
      event.json = judgeValue(schema, event.json ?? event.data, 'event', exchange, court);
    }
  }
  return !exchange.ok || exchange.body !== broken;
}

function judgeValue(schema: Schema, value: unknown, name: string, exchange: Exchange, court: Court): unknown {
  const { operation, status } = exchange;
  const errors = schemaErrors(schema, value);
  if (errors.length === 0) court.pass(wire.schema);
  const shared = (court.api.sharedLists as string[] | undefined)?.includes(operation.id);
  const told = new Set<string>();
  let sound = value;
  for (const error of errors.slice(0, 500)) {
    if (!['format', 'minLength', 'maxLength', 'minimum', 'maximum'].includes(error.keyword)) {
      sound = withValue(sound, error.path, broken);
    }
    const cause = causeOf(error, exchange, court.contract);
    if (told.has(cause) || (shared && isInForeignItem(value, error.path, court))) continue;
    told.add(cause);
    court.check(wire.schema, false, {
      message: `In the ${status} answer of ${operation.id}, ${[name, ...error.path].join('.')} ${error.message}.`,
      received: error.received,
      field: error.path.join('.'),
      cause,
    });
  }
  return sound;
}

/** Names the schema, not the operation, so that a fault in a shared record is one finding. */
function causeOf({ schema, keyword, path }: SchemaError, exchange: Exchange, contract: Contract): string {
  const [section, , component, ...rest] = fromPointer(contract.pointers.get(schema) ?? '');
  const inside = rest.filter((_, at) => rest[at - 1] === 'properties');
  const owner = section === 'components' ? component : exchange.operation.id;
  return [owner, ...inside, ...(keyword === 'required' ? path.slice(-1) : [])].join('.');
}

function isInForeignItem(body: unknown, path: string[], court: Court): boolean {
  const depth = path.findIndex((_, at) => Array.isArray(valueAt(body, path.slice(0, at))));
  const item = depth < 0 ? undefined : valueAt(body, path.slice(0, depth + 1));
  return isObject(item) && ![...stringsIn(item)].some(([text, at]) => at.length === 1 && court.isOurs(text));
}
