import type { Call, Client } from '../core/call.ts';
import type { Operation as CoreOperation } from '../core/dialect.ts';
import { isRecord } from '../core/json.ts';
import type { Params } from '../core/options.ts';
import { mergeSettings } from '../core/settings.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { type Encoded, encodeBody, JSON_TYPE } from './encode-body.ts';
import { asItIs, fieldsOf, isGiven, joinFields, toText } from './styles.ts';
import { type Operation, rowOf } from './table.ts';

type Arguments = Params & { cookies?: Record<string, unknown> };

/** Turns a method's argument into a request, or throws before anything is sent. */
export function prepare(client: Client, operation: CoreOperation, params: Arguments, streaming: boolean): Call {
  const row = rowOf({ operation });
  const { id, styles } = row;
  /** Runs one step, and words its failure. */
  const step = <Result>(what: string, run: () => Result): Result => {
    try {
      return run();
    } catch (cause) {
      throw new TurnwiseError(`${id} cannot send its ${what}: ${(cause as Error).message}.`, { operation: id, cause });
    }
  };

  const path = step('path', () => fillPath(row, params.path));
  const query = step('query', () => joinFields(params.query, styles?.query, '&'));
  const cookies = step('cookies', () => joinFields(params.cookies, styles?.cookie, '; '));
  const value = bodyOf(row, params.body, streaming);
  const { body, contentType }: Encoded = value === undefined ? {} : step('body', () => encodeBody(row, value));

  const given =
    params.headers && Symbol.iterator in params.headers ? Object.fromEntries(params.headers) : params.headers;
  const spelt = fieldsOf(given, styles?.header).map(([name, one, style]) => [name, toText(name, one, style, asItIs)]);
  const settings = mergeSettings(client.settings, { ...params, headers: Object.fromEntries(spelt) });
  const accept = streaming ? `${row.stream?.lines ?? 'text/event-stream'}, application/json` : row.accept;
  const headers: Record<string, string> = {
    ...(accept && { accept }),
    ...(contentType && { 'content-type': contentType }),
    ...settings.headers,
  };
  settings.headers = headers;
  if (cookies) headers.cookie = [headers.cookie, cookies].filter(Boolean).join('; ');
  // One that was set for the whole client would lack the boundary.
  if (body instanceof FormData) delete headers['content-type'];
  const missing = row.requiredHeaders?.find((name) => headers[name.toLowerCase()] === undefined);
  if (missing) {
    throw new TurnwiseError(`${id} needs the header ${missing}. Set it in the headers of the call or the client.`, {
      operation: id,
    });
  }

  // What counts is the JSON that is sent, where a Date has become a string.
  const sent =
    client.validator && typeof body === 'string' && JSON_TYPE.test(contentType ?? '') ? JSON.parse(body) : value;
  client.validator?.check(id, 'params', { ...params, headers: given, body: sent }, '');

  const url = client.baseUrl + path + (query && (path.includes('?') ? '&' : '?') + query);
  const about = { operation: id };
  return { client, operation, settings, signal: params.signal, url, body, streaming, token: '', about };
}

function bodyOf({ id, body: need, stream }: Operation, given: unknown, streaming: boolean): unknown {
  if (!need) return undefined;
  if (given === undefined && need === 'required') {
    throw new TurnwiseError(`${id} needs a body: ${id}({ body: … }).`, { operation: id });
  }
  const body = given === undefined && (need === 'optional' || (stream?.flag && streaming)) ? {} : given;
  return stream?.flag && isRecord(body) ? { ...body, stream: streaming } : body;
}

function fillPath({ path: template, styles }: Operation, values: Params['path']): string {
  const fields = fieldsOf(typeof values === 'object' ? values : {}, styles?.path);
  return template.replace(/{([^{}]+)}/g, (_, name: string) => {
    const [, value, style = {}] = fields.find(([given]) => given === name) ?? [];
    const text = isGiven(value) && !Number.isNaN(value) ? toText(name, value, style, encodeURIComponent) : '';
    // URL parsers resolve "." and ".." even when they are encoded, so the call would go to another route.
    if (/^\.{0,2}$/.test(text)) throw new Error(`path.${name} is ${text ? `"${text}"` : 'missing'}`);
    return text;
  });
}
