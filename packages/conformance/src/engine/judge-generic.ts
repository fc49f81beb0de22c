import { mediaKind } from '@turnwise/openapi';
import type { Response, Schema } from '../contract/contract.ts';
import { isObject, parseJson } from '../contract/json.ts';
import { mediaKey, responseKey } from '../contract/responses.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid, schemaErrors } from '../contract/validate.ts';
import type { Exchange } from './exchange.ts';
import { type Judging, judgeValue } from './judge-value.ts';
import { tolerated, wire } from './shared-rules.ts';

/** These say that a service is away, which may be so on purpose. Any other 5xx but 501 is a crash. */
const UNAVAILABLE = [502, 503, 504];
const BODILESS = [204, 205, 304];

/**
 * Holds an answer to a document that nobody has reviewed for us. What it states is an error, and what documents
 * commonly leave out is a warning. Only a crash ends the scenario, and the body stays as it came.
 */
export function judgeGeneric(exchange: Exchange, judging: Judging): boolean {
  const { operation, status, call, ok } = exchange;
  const crashed = status >= 500 && status !== 501 && !UNAVAILABLE.includes(status);
  const message = `${operation.id} failed with ${status}.`;
  if (
    !judging.check(wire.noServerError, !crashed, {
      message,
      cause: call.about,
      mustRepeat: judging.api.transientErrors,
    })
  )
    return false;

  const response = ok ? judgeSuccess(exchange, judging) : judgeRefusal(exchange, judging);
  if (!response || (call.invalid && ok) || exchange.interference === 'error-page') return true;
  judgeHeaders(response, exchange, judging);
  if (operation.method !== 'HEAD' && !BODILESS.includes(status)) judgeBody(response, exchange, judging);
  return true;
}

function undocumented({ operation, status }: Exchange) {
  return {
    message: `${operation.id} does not document the status ${status}.`,
    expected: Object.keys(operation.responses).join(', '),
    received: status,
    cause: String(status),
  };
}

/** Gives the response that the rest of the answer is held to, if there is one. */
function judgeSuccess(exchange: Exchange, { check, api }: Judging): Response | undefined {
  const { operation, status, text, body, mediaType } = exchange;
  const { responses } = operation;
  const key = responseKey(operation, status, true);
  const usual = Object.keys(responses).find((name) => name.startsWith('2'));
  // Beside a documented success, `default` describes the failures. A success that does not fit it has the wrong status.
  const fallback = responses.default?.content?.[mediaKey(responses.default, mediaType) ?? '']?.schema;
  const fits = key !== 'default' || !usual || body === undefined || isValid(fallback ?? {}, body, 'answer');
  const excused = api.proseStatuses?.includes(status) || !(usual || key || hasRedirect(exchange));
  if (check(wire.status, (key !== undefined && fits) || excused, undocumented(exchange))) {
    return key === 'default' && usual ? undefined : responses[key ?? ''];
  }
  // Its body is judged only if it is the usual success under another number, so that one fault is one finding.
  const content = responses[usual ?? '']?.content;
  return text !== '' && (status === 200 || status === 201) && ['200', '201'].includes(usual ?? '')
    ? { content }
    : undefined;
}

const hasRedirect = ({ operation }: Exchange): boolean =>
  Object.keys(operation.responses).some((key) => key.startsWith('3'));

function judgeRefusal(exchange: Exchange, { check, api }: Judging): Response | undefined {
  const { operation, status, call, request } = exchange;
  const key = responseKey(operation, status, false);
  const isStated = key === String(status);
  const message = `${operation.id} is not implemented: it answered 501.`;
  if (!check(tolerated.implemented, status !== 501 || isStated, { message })) return undefined;

  const isStranger = call.credentials !== undefined || call.about === 'credentials' || (call.tenant ?? 0) > 0;
  const excused =
    (isStranger && [401, 403, 429].includes(status)) ||
    (call.anyRefusal && status >= 400 && status < 500) ||
    (status === 304 && ('if-none-match' in request.headers || 'if-modified-since' in request.headers)) ||
    api.proseStatuses?.includes(status);
  check(tolerated.refusalStatus, key !== undefined || excused === true, undocumented(exchange));
  // A `default` that is the only response describes the success, and none describes a redirect's body.
  const describesIt =
    key !== 'default' || (status >= 400 && Object.keys(operation.responses).some((name) => /^[23]/.test(name)));
  return describesIt ? operation.responses[key ?? ''] : undefined;
}

function judgeHeaders({ headers = {} }: Response, exchange: Exchange, { check }: Judging): void {
  for (const [name, { schema = {}, required }] of Object.entries(headers)) {
    const text = exchange.headers[name.toLowerCase()];
    if (text === undefined && (!required || exchange.unrecorded?.headers)) continue;
    const fault = text === undefined ? 'must be present' : headerFault(schema, text);
    // A cookie is a credential that the run does not know, and so could not hide.
    const received = /cookie|token|auth/i.test(name) ? undefined : text;
    check(wire.schema, !fault, { message: `The ${name} header ${fault}.`, received, cause: name });
  }
}

/** A header is text, and is right if any reading of it is. Dates in headers have HTTP's format, whatever is stated. */
function headerFault(schema: Schema, text: string): string | undefined {
  const { type } = shapeOf(schema);
  if (type === 'object') return undefined;
  const readings = [String, (part: string) => parseJson(part) ?? part].map((read) =>
    type === 'array' ? text.split(',').map((part) => read(part.trim())) : read(text),
  );
  const faults = readings.map((value) => schemaErrors(schema, value).find(({ keyword }) => keyword !== 'format'));
  return faults.every(Boolean) ? faults[type === 'string' ? 0 : 1]?.message : undefined;
}

function judgeBody(response: Response, exchange: Exchange, judging: Judging): void {
  const { status, ok, text, mediaType, body, events, unrecorded } = exchange;
  const { content } = response;
  if (!content || (status >= 300 && status < 400 && mediaKey(response, mediaType) === undefined)) return;
  const types = Object.keys(content);
  const key = mediaKey(response, mediaType);
  const schema = content[key ?? types.find((type) => mediaKind(type) === 'json') ?? '']?.schema;
  const shape = shapeOf(schema);
  const kind = mediaKind(mediaType);
  // A file has whatever type it has, and may be empty.
  const isFile = types.some(
    (type) => shapeOf(content[type]?.schema).format === 'binary' || type === 'application/octet-stream',
  );
  const wantsJson = key === undefined ? types.every((type) => mediaKind(type) === 'json') : kind === 'json';
  const isEmpty = text === '' && !events && !unrecorded?.body;
  if (unrecorded?.body && mediaType === '') return;
  if (ok) judging.pass(wire.mediaType);
  if (ok && ((isFile && (kind !== 'json' || shape.type !== 'object')) || (isEmpty && !wantsJson))) return;

  const unreadable = wantsJson && body === undefined && !unrecorded?.body;
  const fault = isEmpty ? 'has no body' : key === undefined ? 'has another media type' : unreadable && 'is not JSON';
  // Frameworks write "application/json" with no schema for whatever a handler returns.
  const isOpen = types.every((type) => isAnything(content[type]?.schema)) && key === undefined;
  const isStated = ok && !isOpen;
  judging.check(isStated ? wire.mediaType : tolerated.body, !fault, {
    message: `The ${status} answer of ${exchange.operation.id} ${fault}.`,
    expected: types.join(' or '),
    received: key === undefined || isEmpty ? mediaType || 'none' : text,
    cause: isStated ? undefined : ok ? 'success' : isEmpty ? 'empty-refusal' : 'refusal',
  });
  if (!schema || unrecorded?.body) return;
  if (events || kind === 'lines') {
    if (key !== undefined) judgeStream(schema, exchange, judging);
  } else if (wantsJson && body !== undefined) judgeValue(schema, body, 'body', exchange, judging);
  else if (kind === 'text' && key !== undefined && shape.type === 'string' && !exchange.partial && !isEmpty) {
    if (!isValid(schema, text.trim())) judgeValue(schema, text, 'body', exchange, judging);
  }
}

function isAnything(schema: Schema | undefined): boolean {
  const { type, enum: values } = shapeOf(schema);
  return type === undefined && values === undefined;
}

/** A stream's schema may describe its text, a list of its events, one event's data, or one event with its fields. */
function judgeStream(whole: Schema, exchange: Exchange, judging: Judging): void {
  const { events, text, joinedEvents, partial } = exchange;
  if (events) {
    // Text may span several `data:` lines. Several JSON objects were meant to be several events.
    const joined = joinedEvents?.split('\n').every((line) => isObject(parseJson(line)));
    judging.check(wire.mediaType, !joined, {
      message: 'Two events have no blank line between them, so a standard parser reads them as one.',
      received: joinedEvents,
      cause: 'joined-events',
    });
  }
  const { type, items } = shapeOf(whole);
  const schema = type === 'array' ? (items ?? {}) : whole;
  const { type: eventType, properties = {} } = shapeOf(schema);
  if (eventType === 'string') return;
  const names = Object.keys(properties);
  const isFrame = events && names.includes('data') && names.every((name) => /^(data|event|id|retry)$/.test(name));
  const values =
    events?.map(({ json }) => json) ??
    text
      .split('\n')
      .slice(0, partial ? -1 : undefined)
      .map(parseJson);
  for (const value of values) {
    // What is not JSON is a keep-alive or an end mark.
    if (value === undefined || (type === 'array' && isValid(whole, value))) continue;
    if (!isFrame || (isObject(value) && 'data' in value)) judgeValue(schema, value, 'event', exchange, judging);
    else if (shapeOf(properties.data).type === 'object')
      judgeValue(properties.data ?? {}, value, 'event', exchange, judging);
  }
}
