import type { ApiName } from '../config/schema.ts';
import { isObject, parseJson, stringsIn, toPointer } from '../contract/json.ts';
import { broken, type Exchange } from '../engine/exchange.ts';
import { ruleId } from '../engine/rule.ts';
import type { Session } from '../engine/session.ts';
import type { Violation } from '../engine/violation.ts';
import type { Finding, Occurrence, Step } from '../report/report.ts';
import { groupBy } from '../report/wording.ts';
import { describeRule } from './catalogue.ts';
import type { Cause } from './causes.ts';

/** Other headers may hold cookies, and say nothing about a finding. */
const shownHeaders = /^(content-type|retry-after|x-ratelimit-.*|x-request-id|allow)$/;
const maxText = 2000;
const maxItems = 30;
const maxOccurrences = 40;

/** A cause as the report has it: plain JSON, with no secret. */
export function toFinding(session: Session, cause: Cause): Finding {
  const { key, violations, repeats, harm, blocks = [], aliases = [] } = cause;
  const { api } = session;
  const [first, ...others] = representatives(violations) as [Violation, ...Violation[]];
  const { id: rule, promise, pointer, severity } = describeRule(api, first.rule, first.operation || undefined);
  const idOf = (name: string): string => ruleId(api.name, { ...first.rule, id: name });
  const rules = distinct(violations.map((violation) => ruleId(api.name, violation.rule)));
  return {
    id: idOf(key),
    api: api.name as ApiName,
    promise,
    pointer,
    severity,
    harm,
    repeats: repeats ?? 'unconfirmed',
    ...toOccurrence(session, first),
    rule,
    also: others.map((other) => toOccurrence(session, other)),
    operations: distinct(violations.map(({ operation }) => operation)).filter(Boolean),
    rules,
    blocks: distinct(blocks.map((blocked) => ruleId(api.name, blocked))),
    aliases: distinct(aliases.map(idOf)).filter((alias) => alias !== idOf(key)),
  };
}

const distinct = (names: string[]): string[] => [...new Set(names)];

/** The violations worth showing. If there are too many, each rule and operation keeps one before any keeps two. */
function representatives(violations: Violation[]): Violation[] {
  const firstOfEach = (keyOf: (violation: Violation) => string): Violation[] =>
    groupBy(violations, keyOf).map(([, group]) => group[0] as Violation);
  const places = firstOfEach(({ rule, operation }) => `${rule.id} ${operation}`);
  const cases = firstOfEach(({ rule, operation, message }) => `${rule.id} ${operation} ${message}`);
  return [...new Set([...places, ...cases])].slice(0, maxOccurrences + 1);
}

function toOccurrence(session: Session, violation: Violation): Occurrence {
  const { operation, message, expected, received, exchanges, recipe } = violation;
  const { secrets } = session;
  return {
    operation,
    rule: ruleId(session.api.name, violation.rule),
    message: secrets.hideText(message),
    expected: brief(secrets.hide(expected)),
    received: brief(secrets.hide(received)),
    steps: exchanges.map((exchange) => toStep(session, exchange)),
    recipe,
  };
}

function toStep({ secrets, target }: Session, exchange: Exchange): Step {
  const { request, call, status, text, events, failure, burst } = exchange;
  const headers = (all: Record<string, string>, shown: (name: string) => boolean): Record<string, string> =>
    Object.fromEntries(
      Object.entries(all).flatMap(([name, value]) => (shown(name) ? [[name, secrets.hideHeader(value)]] : [])),
    );
  const json = events ? events.slice(0, maxItems + 1).map(({ data }) => parseJson(data) ?? data) : parseJson(text);
  const made = exchange.made.flatMap(({ id }) => {
    const place = [...stringsIn(json)].find(([value]) => value === id);
    return place ? [{ id, pointer: toPointer(place[1]) }] : [];
  });
  return {
    operation: exchange.operation.id,
    request: {
      method: request.method,
      path: secrets.hideText(request.url.slice(target.url.length)),
      headers: headers(request.headers, (name) => name !== 'user-agent'),
      body: secrets.hide(call.rawBody ?? call.body),
      raw: call.rawBody === undefined ? undefined : true,
    },
    response: {
      status,
      headers: headers(exchange.headers, (name) => shownHeaders.test(name)),
      body: brief(secrets.hide(json ?? (text.slice(0, 10 * maxText) || undefined))),
      error: failure && secrets.hideText(failure.message),
    },
    made: made.length > 0 ? made : undefined,
    burst,
  };
}

function brief(value: unknown, depth = 0): unknown {
  if (value === broken) return '(breaks the schema)';
  if (typeof value === 'string')
    return value.length > maxText ? `${value.slice(0, maxText)}… (${value.length} characters)` : value;
  if (typeof value === 'object' && depth > 20) return '…';
  if (Array.isArray(value)) {
    const items = value.slice(0, maxItems).map((item) => brief(item, depth + 1));
    return value.length > maxItems ? [...items, '…'] : items;
  }
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, brief(item, depth + 1)]));
}
